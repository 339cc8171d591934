import { type KvTensor, widthOf } from '../graph/attention.ts';
import type { DeviceArray } from './onnx-runtime.ts';
import { aligned, release } from './memory.ts';
import { type Feeds, tensor } from './session.ts';

type Floats = Float32Array | DeviceArray;

/** Some tokens' keys and values, on the host or on a GPU. An entry is one token's. */
export class KvArrays {
  readonly kvTensors: KvTensor[];
  readonly entries: number;
  /** By KV tensor: [entries, heads × headSize] */
  readonly arrays: Floats[];

  /** By default on the host, where memory is taken only as the entries are written. */
  constructor(kvTensors: KvTensor[], entries: number, arrays?: Floats[]) {
    this.kvTensors = kvTensors;
    this.entries = entries;
    this.arrays = arrays ?? kvTensors.map((kvTensor) => aligned(entries * widthOf(kvTensor)));
  }

  get isOnHost(): boolean {
    return ArrayBuffer.isView(this.arrays[0]);
  }

  /** The first `count` entries, each tensor under its name with the `prefix`. */
  feeds(prefix: string, count = this.entries, dimsOf = (kvTensor: KvTensor) => [count, widthOf(kvTensor)]) {
    const feeds: Feeds = {};
    this.kvTensors.forEach((kvTensor, i) => {
      const all = this.arrays[i];
      const some = all instanceof Float32Array ? all.subarray(0, count * widthOf(kvTensor)) : all;
      feeds[prefix + kvTensor.name] = tensor(some, ...dimsOf(kvTensor));
    });
    return feeds;
  }

  [Symbol.dispose](): void {
    release(...this.arrays.splice(0));
  }
}

/** The last KV cache on the host, for the next batch of its size. Fresh pages would take a twentieth of its time. */
export class SpareKv {
  #kept: KvArrays | undefined;

  /** One of another size is freed, so that both are never held. */
  take(entries: number): KvArrays | undefined {
    if (this.#kept?.entries !== entries) this.free();
    const kept = this.#kept;
    this.#kept = undefined;
    return kept;
  }

  /** Their owner is left with none. */
  leave(owned: KvArrays): void {
    if (!owned.isOnHost) return owned[Symbol.dispose]();
    this.free();
    this.#kept = new KvArrays(owned.kvTensors, owned.entries, owned.arrays.splice(0));
  }

  free(): void {
    this.#kept?.[Symbol.dispose]();
    this.#kept = undefined;
  }
}
