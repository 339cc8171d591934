import { errorMessage } from '../../system/failure.ts';

/** The runtime could not load or run a graph. Another path, or another device, may. */
export class DeviceFailure extends Error {}

export function onDevice<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new DeviceFailure(errorMessage(cause), { cause });
  }
}

/** The cause alone, as part of a sentence. ONNX Runtime wraps it in each enclosing node and in its own source lines. */
export function gistOf(error: unknown): string {
  const message = errorMessage(error).split('\n')[0];
  const operator = [...message.matchAll(/while running (\w+) node/g)].at(-1)?.[1];
  const cause = message
    .replace(/^The engine (.*)\. (Run the audit|The system does) .*/, 'its process $1')
    .replace(/^The device (has too little memory .*?)\. .*/, 'it $1')
    .replace(/^.*(Status Message:|Exception during initialization:) /, '')
    .replace(/^\S+:\d+ .*(was false\.|FAIL :) /, '')
    .replace(/^\S+:\d+ .*(?=\b(CUDA|CUBLAS|CUDNN) failure)/, '')
    .replace(/ ; GPU=.*/, '')
    .slice(0, 400)
    .replace(/[.\s]+$/, '');
  return operator ? `in ${operator}, ${cause}` : cause;
}
