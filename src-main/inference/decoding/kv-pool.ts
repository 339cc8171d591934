// A paged KV cache, with pages of one token. A row is fed the list of the entries that hold its
// earlier tokens, so texts share what they have in common, and nothing moves as they grow.
import { widthOf } from '../graph/attention.ts';
import { STEERING } from '../graph/network.ts';
import { addon } from '../runtime/addon.ts';
import { KvArrays } from '../runtime/kv-arrays.ts';
import type { LoadedModel } from '../runtime/loaded-model.ts';
import { endToEnd } from '../runtime/micro-batches.ts';
import { type Row, rowFeeds } from '../runtime/rows.ts';
import { type Feeds, type Outputs, tensor } from '../runtime/session.ts';
import { bodyFor, type PromptCache } from './prefill.ts';

/** It holds zeros, and no token. A GPU reads it in place of what a row does not see. */
export const NO_ENTRY = 0;

/** Entries 1 to `capacity`, on the GPU if it keeps a KV cache and has the room. Its owner says which holds what. */
export class KvPool {
  readonly #prompt: PromptCache;
  readonly #held: KvArrays;
  /** What a pass gives, before it is stored. */
  #fresh: KvArrays | undefined;

  constructor(prompt: PromptCache, capacity: number) {
    this.#prompt = prompt;
    this.#held = prompt.loaded.spareKv.take(capacity + 1) ?? this.#allocate(capacity + 1, true);
    if (this.#held.isOnHost) return;
    using zeros = this.#allocate(1, false);
    copy(prompt.loaded, this.#held, zeros, [NO_ENTRY, 0]);
  }

  /**
   * `entriesOf` gives [depth] a row's earlier tokens' entries, and last the one that it is to be stored in, if any.
   * Parents come before their children. → `hidden` [rows, width], and with `keep` what the backward pass needs
   */
  async read<R extends Row>(
    rows: R[],
    entriesOf: (row: R) => ArrayLike<number>,
    keep = false,
  ): Promise<Outputs> {
    const { loaded, tokens, dtype } = this.#prompt;
    const wanted = ['hidden', ...(keep ? loaded.graphs.kept.keys() : [])];
    const positions = Math.max(1, ...rows.map(({ depth }) => depth - 1));
    const kind = `body/${Math.ceil(Math.log2(positions))}`;
    const parts = await loaded.microBatches.map(kind, rows, async (part, first) => {
      const placed = rowFeeds(part, tokens.length, { positions, entriesOf });
      using sent = this.#toSend(placed.entries.data as Int32Array);
      const past = sent ?? this.#held;
      const feeds = Object.assign(
        {},
        this.#prompt.feeds,
        past.feeds('past.', past.entries, ({ heads, headSize }) => [past.entries * heads, headSize]),
        this.#steering(first, part.length),
        placed,
      );
      const fresh = this.#roomFor(part.length);
      const into = fresh.feeds('', part.length);
      const outputs = await loaded.run(bodyFor(this.#prompt, keep), feeds, { outputs: wanted, into, dtype });
      const places = part.flatMap((row, i) => {
        const entry = entriesOf(row)[row.depth - 1];
        return entry === NO_ENTRY ? [] : [entry, i];
      });
      copy(loaded, this.#held, fresh, places);
      return outputs;
    });
    return Object.fromEntries(wanted.map((name) => [name, endToEnd(parts.map((part) => part[name]))]));
  }

  /** `places` [copies, 2] has an entry of this pool and one of the source. */
  copyFrom(source: KvPool, places: number[]): void {
    copy(this.#prompt.loaded, this.#held, source.#held, places);
  }

  [Symbol.dispose](): void {
    this.#prompt.loaded.spareKv.leave(this.#held);
    this.#fresh?.[Symbol.dispose]();
  }

  #allocate(entries: number, onGpu: boolean): KvArrays {
    const { gpuMemory, graphs } = this.#prompt.loaded;
    return (onGpu ? gpuMemory?.allocate(entries) : undefined) ?? new KvArrays(graphs.kvTensors, entries);
  }

  #roomFor(rows: number): KvArrays {
    if (this.#fresh && this.#fresh.entries >= rows) return this.#fresh;
    this.#fresh?.[Symbol.dispose]();
    return (this.#fresh = this.#allocate(2 ** Math.ceil(Math.log2(rows)), !this.#held.isOnHost));
  }

  /** A GPU that does not hold the pool is sent only the `entries` that are read, which are numbered again for it. */
  #toSend(entries: Int32Array): KvArrays | undefined {
    const { loaded } = this.#prompt;
    if (!this.#held.isOnHost || (loaded.device.provider === 'cpu' && !loaded.gpuMemory)) return undefined;
    const numbers = new Map([...new Set(entries)].map((entry, i) => [entry, i]));
    const sent = this.#allocate(numbers.size, false);
    copy(
      loaded,
      sent,
      this.#held,
      [...numbers].flatMap(([entry, i]) => [i, entry]),
    );
    entries.set(entries.map((entry) => numbers.get(entry) as number));
    return sent;
  }

  /** Some rows' own vectors, if each row has one. */
  #steering(first: number, rows: number): Feeds {
    const { data, dims } = this.#prompt.feeds[STEERING];
    const [vectors, width] = dims;
    const own = (data as Float32Array).subarray(first * width, (first + rows) * width);
    return vectors > 1 ? { [STEERING]: tensor(own, rows, width) } : {};
  }
}

function copy({ gpuMemory }: LoadedModel, into: KvArrays, from: KvArrays, list: number[]): void {
  if (!list.length) return;
  const places = Int32Array.from(list);
  if (gpuMemory && !(into.isOnHost && from.isOnHost)) return gpuMemory.copy(into, from, places);
  const arrays = into.kvTensors.map((kvTensor, i) => ({
    into: into.arrays[i] as Float32Array,
    from: from.arrays[i] as Float32Array,
    size: widthOf(kvTensor),
  }));
  addon.copyRuns({ arrays, places });
}
