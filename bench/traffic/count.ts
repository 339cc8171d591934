import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';

const bytesOnHost = (arrays: unknown[]) =>
  arrays.reduce((sum: number, array) => sum + (ArrayBuffer.isView(array) ? array.byteLength : 0), 0);

/** The bytes that some work sends up to a device and brings down, and its runs. The weights, sent once, are left out. */
export async function trafficOf(work: () => Promise<unknown>) {
  const crossed = { up: 0, down: 0, runs: 0 };
  const run = runtime.runSession.bind(runtime);
  runtime.runSession = (call) => {
    const outputs = run(call);
    crossed.up += bytesOnHost(call.feeds.map(({ data }) => data));
    crossed.down += bytesOnHost([
      ...Object.values(outputs),
      ...Object.values(call.into).map(({ data }) => data),
    ]);
    crossed.runs++;
    return outputs;
  };
  await work().finally(() => (runtime.runSession = run));
  return crossed;
}
