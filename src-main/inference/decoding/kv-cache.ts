import type { Row } from '../runtime/rows.ts';
import type { Outputs } from '../runtime/session.ts';
import { KvPool, NO_ENTRY } from './kv-pool.ts';
import type { PromptCache } from './prefill.ts';

/** The last token of a text that several rollouts may share. It is computed once for all of their slots. */
export interface DecodedRow extends Row {
  slots: number[];
}

/** A slot that is to begin with the first `depth` tokens of a slot of the source. */
export interface PrefixCopy {
  slot: number;
  from: number;
  depth: number;
}

/** Extends the texts of a batch by a token at a time. Each rollout has a slot, which lists its tokens' entries. */
export class KvCache {
  readonly prompt: PromptCache;
  readonly #pool: KvPool;
  /** By slot: [positions] */
  readonly #entries: Int32Array[];
  /** [1 + slots × positions] How many slots list each entry. */
  readonly #readers: Int32Array;

  /** `longest` is the greatest depth that a row will have. */
  constructor(prompt: PromptCache, slots: number, longest: number) {
    const positions = Math.max(1, longest);
    this.prompt = prompt;
    this.#pool = new KvPool(prompt, slots * positions);
    this.#entries = Array.from({ length: slots }, () => new Int32Array(positions));
    this.#readers = new Int32Array(slots * positions + 1);
  }

  /** Gives each row, all of one depth, a slot of a new cache that holds what its parent's slot does. */
  static forChildren<R extends DecodedRow>(prompt: PromptCache, rows: R[], ofParent: (parent: R) => KvCache) {
    const kvCache = new KvCache(prompt, rows.length, rows[0].depth);
    const parentOf = (slot: number) => rows[slot].parent as R;
    for (const [source, slots] of Map.groupBy(rows.keys(), (slot) => ofParent(parentOf(slot)))) {
      const copies = slots.map((slot) => ({
        slot,
        from: parentOf(slot).slots[0],
        depth: parentOf(slot).depth,
      }));
      kvCache.copyPrefixes(source, copies);
    }
    rows.forEach((row, slot) => (row.slots = [slot]));
    return kvCache;
  }

  /** → `hidden` [rows, width], and with `keep` what the backward pass needs. A row of depth 0 is the prompt. */
  async read(rows: DecodedRow[], keep = false): Promise<Outputs> {
    if (rows[0].depth === 0) return { hidden: this.prompt.hidden };
    for (const { slots, depth } of rows) {
      const entry = this.#renew(slots[0], depth - 1);
      for (const slot of slots) this.#list(slot, depth - 1, entry);
    }
    return this.#pool.read(rows, ({ slots }) => this.#entries[slots[0]], keep);
  }

  /** Within one cache the slots then share their entries. From another, each entry is copied once. */
  copyPrefixes(source: KvCache, copies: PrefixCopy[]): void {
    const copied = new Map<number, number>();
    for (const { slot, from, depth } of copies) {
      for (let position = 0; position < depth; position++) {
        const theirs = source.#entries[from][position];
        if (source !== this && !copied.has(theirs)) copied.set(theirs, this.#renew(slot, position));
        this.#list(slot, position, copied.get(theirs) ?? theirs);
      }
    }
    this.#pool.copyFrom(
      source.#pool,
      [...copied].flatMap(([theirs, own]) => [own, theirs]),
    );
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
  }

  /**
   * → an entry that no other slot lists, in place of the one that was there. Each position has as many as there are
   * slots, so one is free. The first choice is that after the text's last, as keys that lie in order are read faster.
   */
  #renew(slot: number, position: number): number {
    const own = this.#entries[slot];
    const { length: positions } = own;
    if (position >= positions) throw new RangeError(`The KV cache holds only ${positions} positions.`);
    this.#list(slot, position, NO_ENTRY);
    let entry = position && own[position - 1] ? own[position - 1] + 1 : 1 + slot * positions + position;
    while (this.#readers[entry]) entry = 1 + ((entry - 1 + positions) % (this.#readers.length - 1));
    this.#list(slot, position, entry);
    return entry;
  }

  #list(slot: number, position: number, entry: number): void {
    this.#readers[this.#entries[slot][position]]--;
    this.#readers[(this.#entries[slot][position] = entry)]++;
  }
}
