import { copyingGraph } from '../gpu-graphs/copying.ts';
import { floatsPerEntry, type KvTensor, widthOf } from '../graph/attention.ts';
import type { Device } from './device.ts';
import type { GpuSession } from './gpu-session.ts';
import { KvArrays } from './kv-arrays.ts';
import { release } from './memory.ts';
import { isOutOfMemory } from './micro-batches.ts';
import type { DeviceArray, Tensor } from './onnx-runtime.ts';
import { type Feeds, Session, tensor } from './session.ts';

/** The audited model's reading of the prompt, and a proposal's. */
const PROMPTS_KEPT = 2;
/** As much again as an array takes must be free beside it, up to this. */
const HEADROOM_BYTES = 2 ** 29;

/** Keys and values that stay on a GPU from one run to the next. */
export class GpuMemory {
  readonly #model: GpuSession;
  readonly #copier: Session;
  readonly #kvTensors: KvTensor[];
  /** By the first of their tensors on the host, least recently used first. One that did not fit has no copy. */
  readonly #prompts = new Map<Tensor, KvArrays | undefined>();

  private constructor(model: GpuSession, copier: Session, kvTensors: KvTensor[]) {
    this.#model = model;
    this.#copier = copier;
    this.#kvTensors = kvTensors;
  }

  static async open(model: GpuSession, kvTensors: KvTensor[], device: Device): Promise<GpuMemory> {
    return new GpuMemory(model, await Session.create(copyingGraph(kvTensors), device), kvTensors);
  }

  /** → undefined if that would leave a pass too little room. The entries are not set. */
  allocate(entries: number): KvArrays | undefined {
    const arrays: DeviceArray[] = [];
    const take = (count: number) => {
      for (const kvTensor of this.#kvTensors)
        arrays.push(this.#model.allocate(`past.${kvTensor.name}`, count * widthOf(kvTensor)));
    };
    try {
      take(entries);
      take(Math.min(entries, Math.ceil(HEADROOM_BYTES / 4 / floatsPerEntry(this.#kvTensors))));
      return new KvArrays(this.#kvTensors, entries, arrays.splice(0, this.#kvTensors.length));
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
    } finally {
      release(...arrays);
    }
  }

  /** `places` [copies, 2] has an entry of each. Either may be on the host. */
  copy(into: KvArrays, from: KvArrays, places: Int32Array): void {
    const [targets, sources] = [0, 1].map((column) => places.filter((_, i) => i % 2 === column));
    const read = sources.reduce((most, entry) => Math.max(most, entry + 1), 0);
    const feeds = {
      ...into.feeds('into.'),
      ...from.feeds('from.', read),
      targets: tensor(targets, targets.length, 1),
      sources: tensor(sources, sources.length),
    };
    this.#copier.runNow(feeds, { outputs: [], into: into.feeds('') });
  }

  /** The same feeds, with a prompt that is `lasting` taken from the GPU. */
  withPrompt(feeds: Feeds): Feeds {
    const first = feeds[`prompt.${this.#kvTensors[0].name}`] as Tensor | undefined;
    if (!first?.lasting) return feeds;
    const tokens = first.dims[2];
    const copy = this.#prompts.has(first) ? this.#prompts.get(first) : this.#upload(feeds, tokens);
    this.#prompts.delete(first);
    this.#prompts.set(first, copy);
    return {
      ...feeds,
      ...copy?.feeds('prompt.', tokens, ({ heads, headSize }) => [heads, 1, tokens, headSize]),
    };
  }

  release(): void {
    this.#forget(0);
    this.#copier.release();
  }

  /** Every entry goes to its own place, so the order of the axes does not matter. */
  #upload(feeds: Feeds, tokens: number): KvArrays | undefined {
    this.#forget(PROMPTS_KEPT - 1);
    const copy = this.allocate(tokens);
    const onHost = this.#kvTensors.map(({ name }) => feeds[`prompt.${name}`].data as Float32Array);
    const places = Int32Array.from({ length: 2 * tokens }, (_, i) => i >> 1);
    try {
      if (copy) this.copy(copy, new KvArrays(this.#kvTensors, tokens, onHost), places);
      return copy;
    } catch (error) {
      copy?.[Symbol.dispose]();
      if (!isOutOfMemory(error)) throw error;
    }
  }

  #forget(keeping: number): void {
    for (const [first, copy] of this.#prompts) {
      if (this.#prompts.size <= keeping) return;
      copy?.[Symbol.dispose]();
      this.#prompts.delete(first);
    }
  }
}
