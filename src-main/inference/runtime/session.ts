import { setImmediate } from 'node:timers/promises';
import type { Weight } from '../../models/merged.ts';
import { type Graph, toOnnx } from '../graph/onnx.ts';
import { type Device, providerOf } from './device.ts';
import { onDevice } from './failure.ts';
import { release } from './memory.ts';
import { type DeviceArray, runtime, type SessionHandle, type Tensor } from './onnx-runtime.ts';
import { Spill } from './spill.ts';

export type Feeds = Record<string, Tensor>;
export type Outputs = Record<string, Float32Array>;

export interface SharedWeights {
  includes(stored: Weight): boolean;
  values(stored: Weight): Float32Array;
}

export interface Wanted {
  /** Those to be copied back. By default, all. */
  outputs?: readonly string[];
  /** Further ones, each written to a tensor of its shape. */
  into?: Feeds;
}

const CONFIG = {
  // A thread that slept between operators would wake too late to help with the next. But each session has its own,
  // so they stop when a run ends.
  'session.intra_op.allow_spinning': '1',
  'session.intra_op.spin_duration_us': '200',
  'session.force_spinning_stop': '1',
  // Or the arena would keep the memory of weights that have been packed.
  'session.use_device_allocator_for_initializers': '1',
  'session.dynamic_block_base': '4',
  // No limit. By default, a 16-bit matrix that widens to over 1 GiB would be widened again in every run.
  'optimization.constant_folding_max_output_size_in_bytes': '0',
};

/** Wraps the data without copying it. */
export const tensor = (data: Tensor['data'], ...dims: number[]): Tensor => ({ data, dims });

interface Names {
  inputs: string[];
  outputs: string[];
}

/** A graph that is ready to run on a device. */
export class Session {
  readonly #handle: SessionHandle;
  readonly #names: Names;
  readonly #weights: Feeds;
  readonly #spill: Spill;

  private constructor(handle: SessionHandle, names: Names, weights: Feeds, spill: Spill) {
    this.#handle = handle;
    this.#names = names;
    this.#weights = weights;
    this.#spill = spill;
  }

  /** Weights that are `shared` are read in place. Of all others, the runtime takes its own from the files. */
  static async create(
    graph: Graph,
    device: Device,
    shared?: SharedWeights,
    asStored = false,
  ): Promise<Session> {
    await setImmediate();
    using spill = new Spill();
    const { bytes, inputs, fed, weightsFolder } = toOnnx(
      graph,
      (stored) => shared?.includes(stored) ?? false,
      (weight) => spill.store(weight),
      asStored,
    );
    const config = {
      ...CONFIG,
      ...(weightsFolder && { 'session.model_external_initializers_file_folder_path': weightsFolder }),
    };
    const handle = onDevice(() =>
      runtime.createSession({ model: bytes, inputs, ...providerOf(device), threads: device.threads, config }),
    );
    release(bytes);
    const feeds = [...fed].map(([name, stored]) => [
      name,
      shared && tensor(shared.values(stored), ...stored.shape),
    ]);
    return new Session(
      handle,
      { inputs, outputs: [...graph.outputs.keys()] },
      Object.fromEntries(feeds),
      spill,
    );
  }

  /** A run blocks the thread, so messages are let through first. Feeds that the graph has no use for are left out. */
  async run(feeds: Feeds, wanted?: Wanted): Promise<Outputs> {
    await setImmediate();
    return this.runNow(feeds, wanted);
  }

  runNow(feeds: Feeds, { outputs = this.#names.outputs, into = {} }: Wanted = {}): Outputs {
    return onDevice(() =>
      runtime.runSession({
        session: this.#handle,
        feeds: this.#names.inputs.map((name) => this.#weights[name] ?? feeds[name]),
        outputs: [...outputs, ...Object.keys(into)],
        into,
      }),
    );
  }

  /** An array that can be fed as this input, or as any that is read on the same device, without a copy. */
  allocate(input: string, length: number): DeviceArray {
    return onDevice(() => runtime.allocate({ session: this.#handle, input, length }));
  }

  release(): void {
    runtime.dispose(this.#handle);
    this.#spill[Symbol.dispose]();
  }
}
