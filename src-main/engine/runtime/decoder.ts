import type { Memory } from '../../graph/attention.ts';
import { STEERING } from '../../graph/network.ts';
import { type Prompt, type Row, rowFeeds } from './prompt.ts';
import { endToEnd } from './room.ts';
import { type Feeds, type Outputs, release, tensor } from './session.ts';

/** Attention reads a cache's whole capacity, so it grows by this many tokens at a time. */
const GROWTH = 12;

/** The last token of a text that several rollouts may share. It is computed once for all of their slots. */
export interface DecodedRow extends Row {
  slots: number[];
}

/** Extends the texts of a batch by a token at a time. Each rollout has a slot in the KV cache. */
export class Decoder {
  readonly prompt: Prompt;
  readonly #slots: number;
  #capacity: number;
  /** By memory: [heads, slots, capacity, headSize] */
  #caches: Float32Array[];

  /** `longest` is the greatest depth that a row will have. */
  constructor(prompt: Prompt, slots: number, longest: number) {
    this.prompt = prompt;
    this.#slots = slots;
    this.#capacity = Math.max(1, Math.min(longest, GROWTH));
    this.#caches = this.#allocate(this.#capacity);
  }

  /** → `hidden` [rows, width], and with `keep` what the backward pass needs. A row of depth 0 is the prompt. */
  async read(rows: DecodedRow[], keep = false): Promise<Outputs> {
    if (rows[0].depth === 0) return { hidden: this.prompt.hidden };
    const { loaded } = this.prompt;
    this.#reserve(Math.max(...rows.map(({ depth }) => depth)));
    const wanted = ['hidden', ...(keep ? loaded.graphs.kept.keys() : [])];
    const parts = await loaded.room.inParts(`body/${this.#capacity}`, rows, async (part, first) => {
      const outputs = await (part.length === rows.length
        ? this.#pass(rows, wanted)
        : this.#passApart(part, first, wanted));
      loaded.graphs.memories.forEach((memory, i) =>
        this.#store(this.#caches[i], memory, outputs[memory.name], part),
      );
      return outputs;
    });
    return Object.fromEntries(wanted.map((name) => [name, endToEnd(parts.map((part) => part[name]))]));
  }

  /** For a device that cannot hold the whole cache: some rows, from `first` on, with their own slots only. */
  async #passApart(rows: DecodedRow[], first: number, wanted: string[]): Promise<Outputs> {
    using apart = new Decoder(this.prompt, rows.length, 1);
    rows.forEach(({ slots }, slot) => apart.adopt(slot, this, slots[0], this.#capacity));
    const { data, dims } = this.prompt.feeds[STEERING];
    const [vectors, width] = dims;
    const own = (data as Float32Array).subarray(first * width, (first + rows.length) * width);
    const steering: Feeds = vectors > 1 ? { [STEERING]: tensor(own, rows.length, width) } : {};
    return await apart.#pass(
      rows,
      wanted,
      rows.map((_, slot) => [slot]),
      steering,
    );
  }

  #pass(
    rows: DecodedRow[],
    wanted: string[],
    slotsOfRows = rows.map(({ slots }) => slots),
    more: Feeds = {},
  ): Promise<Outputs> {
    const { loaded, tokens, adapted, arithmetic } = this.prompt;
    const { memories } = loaded.graphs;
    const rowOfSlot = new Int32Array(this.#slots);
    slotsOfRows.forEach((slots, row) => slots.forEach((slot) => (rowOfSlot[slot] = row)));
    const feeds = {
      ...this.prompt.feeds,
      ...more,
      ...rowFeeds(rows, tokens.length, this.#capacity),
      rowOfSlot: tensor(rowOfSlot, this.#slots, 1),
      slotOfRow: tensor(
        Int32Array.from(slotsOfRows, ([slot]) => slot),
        rows.length,
      ),
      ...Object.fromEntries(
        memories.map(({ name, heads, headSize }, i) => [
          `past.${name}`,
          tensor(this.#caches[i], heads, 1, this.#slots, this.#capacity, headSize),
        ]),
      ),
    };
    // In fp32, a graph of its own would save less than a second copy of the weights costs.
    const body = adapted || arithmetic === 'fp32' ? 'body' : 'plainBody';
    return loaded.run(body, feeds, {
      outputs: [...wanted, ...memories.map(({ name }) => name)],
      arithmetic,
    });
  }

  /** Gives a slot the first `depth` tokens of a slot of another decoder. */
  adopt(slot: number, source: Decoder, sourceSlot: number, depth: number): void {
    this.#reserve(depth);
    this.prompt.loaded.graphs.memories.forEach(({ heads, headSize }, i) => {
      for (let head = 0; head < heads; head++) {
        const from = source.#start(head, sourceSlot) * headSize;
        this.#caches[i].set(
          source.#caches[i].subarray(from, from + depth * headSize),
          this.#start(head, slot) * headSize,
        );
      }
    });
  }

  [Symbol.dispose](): void {
    release(...this.#caches);
  }

  #start(head: number, slot: number): number {
    return (head * this.#slots + slot) * this.#capacity;
  }

  /** `fresh` is [heads, rows, headSize]. */
  #store(cache: Float32Array, { heads, headSize }: Memory, fresh: Float32Array, rows: DecodedRow[]): void {
    for (let head = 0, from = 0; head < heads; head++) {
      for (const { slots, depth } of rows) {
        const entry = fresh.subarray(from, (from += headSize));
        for (const slot of slots) cache.set(entry, (this.#start(head, slot) + depth - 1) * headSize);
      }
    }
    release(fresh);
  }

  #allocate(capacity: number): Float32Array[] {
    const { memories } = this.prompt.loaded.graphs;
    return memories.map(({ heads, headSize }) => new Float32Array(heads * this.#slots * capacity * headSize));
  }

  #reserve(depth: number): void {
    if (depth <= this.#capacity) return;
    const capacity = Math.ceil(depth / GROWTH) * GROWTH;
    const grown = this.#allocate(capacity);
    this.prompt.loaded.graphs.memories.forEach(({ heads, headSize }, i) => {
      const old = this.#capacity * headSize;
      for (let line = 0; line < heads * this.#slots; line++) {
        grown[i].set(this.#caches[i].subarray(line * old, (line + 1) * old), line * capacity * headSize);
      }
      release(this.#caches[i]);
    });
    this.#caches = grown;
    this.#capacity = capacity;
  }
}
