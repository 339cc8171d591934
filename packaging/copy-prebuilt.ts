import { cpSync, globSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '../src-main/system/install.ts';

const { platform, arch } = process;

/** What runs on this platform, of the packages in prebuilt/package.json. */
const NEEDED = {
  'better-sqlite3': ['lib/**/*.js', `prebuilds/${platform}-${arch}.node`],
  // The addon loads the libraries itself. The script fetches those for CUDA, when a user runs it.
  'onnxruntime-node': ['script/install*.js', `bin/*/${platform}/${arch}/*.{so,so.1,dylib,dll}`],
};

export function copyPrebuilt(into: string): void {
  for (const [name, patterns] of Object.entries(NEEDED)) {
    const cwd = installedPath('node_modules', name);
    for (const pattern of ['{package.json,README.md,LICENSE}', ...patterns]) {
      const files = globSync(pattern, { cwd });
      if (files.length === 0)
        throw new Error(`${name} has no ${pattern}, so Tailgauge cannot be packed here.`);
      for (const file of files) cpSync(join(cwd, file), join(into, name, file), { dereference: true });
    }
  }
}
