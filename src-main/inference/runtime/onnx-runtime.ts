// ONNX Runtime, through the addon and its C API. The package's own binding can keep no tensor on a CUDA device
// between runs, copies every output and takes no operators of ours, so only its library is used.
import { errorMessage } from '../../system/failure.ts';
import { loadingBinary } from '../../system/minimums.ts';
import { runtimeLibrary } from '../devices/libraries.ts';
import { addon } from './addon.ts';

declare const kind: unique symbol;
export type SessionHandle = { [kind]: 'session' };
/** Of float32, in a device's own memory. */
export type DeviceArray = { [kind]: 'array' };

export interface Tensor {
  /** Bytes are booleans. An array on a device may be longer than `dims` say. */
  data: Float32Array | Int32Array | Uint8Array | DeviceArray;
  dims: number[];
  /** It will be fed many times and never change, so a GPU may keep a copy. */
  lasting?: boolean;
}

/** By ONNX Runtime's names. */
export interface Provider {
  provider: 'CPU' | 'CUDA' | 'DML' | 'WebGPU';
  providerOptions: Record<string, string>;
}

interface Runtime {
  /** → its version */
  loadRuntime(call: { library: string }): string;
  /** `inputs` are all of the model's, in its order. */
  createSession(
    call: Provider & { model: Uint8Array; inputs: string[]; threads: number; config: Record<string, string> },
  ): SessionHandle;
  /** `feeds` are in the order of the inputs, and are not copied. → copies of the outputs that are not written `into` a tensor */
  runSession(call: {
    session: SessionHandle;
    feeds: Tensor[];
    outputs: readonly string[];
    into: Record<string, Tensor>;
  }): Record<string, Float32Array>;
  /** Where the session reads that input, so that feeding it copies nothing. Its values are not set. */
  allocate(call: { session: SessionHandle; input: string; length: number }): DeviceArray;
  /** Such as `Cpu` or `Cuda`. */
  memoryOf(array: DeviceArray): string;
  /** A session lasts until its arrays have gone too. */
  dispose(handle: SessionHandle | DeviceArray): void;
}

export const runtime = addon as typeof addon & Runtime;

// The runtime reads this as it loads.
process.env.ORT_DISABLE_TELEMETRY = '1';

export const RUNTIME_VERSION = loadingBinary(() => {
  try {
    return runtime.loadRuntime({ library: runtimeLibrary() });
  } catch (cause) {
    throw Object.assign(new Error(errorMessage(cause), { cause }), { code: 'ERR_DLOPEN_FAILED' });
  }
});
