// Where ONNX Runtime's package keeps its libraries.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const NAMES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'libonnxruntime.1.dylib',
  win32: 'onnxruntime.dll',
};

export function runtimeLibrary(name = NAMES[process.platform] ?? 'libonnxruntime.so.1'): string {
  const folder = dirname(createRequire(import.meta.url).resolve('onnxruntime-node/package.json'));
  return join(folder, 'bin', 'napi-v6', process.platform, process.arch, name);
}
