import { KvPool, NO_ENTRY } from './kv-pool.ts';
import type { PromptCache } from './prefill.ts';
import { type Branch, pathTo } from './step.ts';

export const EMPTY: Branch = { token: -1, depth: 0, parent: null };
export const branchOff = (parent: Branch, token: number): Branch => ({
  token,
  depth: parent.depth + 1,
  parent,
});

const ROWS_PER_PASS = 128;

/**
 * A KV cache for a tree of texts, in which a token that many texts share is held once. Texts that branch off
 * anywhere are read in one pass, so a branch costs one forward step however long its trunk. A token that is
 * missing, or was evicted as the least recently used, is read again.
 */
export class TreeCache {
  readonly #prompt: PromptCache;
  readonly #capacity: number;
  readonly #pool: KvPool;
  /** Least recently used first. */
  readonly #entries = new Map<Branch, number>();

  /** `capacity` must be well above the longest text. */
  constructor(prompt: PromptCache, capacity: number) {
    this.#prompt = prompt;
    this.#capacity = capacity;
    this.#pool = new KvPool(prompt, capacity);
  }

  /** → [texts, width] With `keep`, the texts stay in the cache, for branches that are to follow. */
  async read(texts: Branch[], { keep }: { keep: boolean }): Promise<Float32Array> {
    const { width } = this.#prompt.loaded.graphs;
    const hidden = new Float32Array(texts.length * width);
    const indexOf = new Map(texts.map((text, i) => [text, i]));
    let [rows, keys, parents] = [new Set<Branch>(), new Set<Branch>(), new Set<Branch | null>()];
    const flush = async () => {
      for (const key of keys) this.#claim(key);
      for (const row of rows) if (keep || parents.has(row)) this.#claim(row);
      const entriesOf = (row: Branch) => pathTo(row).map((text) => this.#entries.get(text) ?? NO_ENTRY);
      const { hidden: fresh } = await this.#pool.read([...rows], entriesOf).catch((error: unknown) => {
        // Some entries were claimed and never written.
        this.#entries.clear();
        throw error;
      });
      [...rows].forEach((row, i) => {
        const at = indexOf.get(row);
        if (at !== undefined) hidden.set(fresh.subarray(i * width, (i + 1) * width), at * width);
      });
      [rows, keys, parents] = [new Set(), new Set(), new Set()];
    };

    for (const text of depthFirst(texts)) {
      // All that a pass reads or stores must be in the cache at once.
      if (rows.size >= ROWS_PER_PASS || keys.size + rows.size + text.depth > this.#capacity) await flush();
      const unmet: Branch[] = [];
      for (let at = text; at.parent && !rows.has(at) && !keys.has(at); at = at.parent) unmet.push(at);
      for (const at of unmet.reverse()) {
        (at !== text && this.#entries.has(at) ? keys : rows).add(at);
        parents.add(at.parent);
      }
    }
    if (rows.size) await flush();
    return hidden;
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
  }

  /** Gives the text an entry if it has none, and makes it the most recently used. */
  #claim(text: Branch): void {
    const entries = this.#entries;
    const evicted =
      entries.has(text) || entries.size < this.#capacity ? text : (entries.keys().next().value as Branch);
    const entry = entries.get(evicted) ?? entries.size + 1;
    entries.delete(evicted);
    entries.set(text, entry);
  }
}

/** Neighbours in this order share most of their trunks. */
function depthFirst(texts: Branch[]): Branch[] {
  const children = new Map<Branch, Branch[]>();
  const met = new Set<Branch>();
  const stack: Branch[] = [];
  for (const text of texts) {
    for (let at: Branch | null = text; at && !met.has(at); at = at.parent) {
      met.add(at);
      if (!at.parent) stack.push(at);
      else if (!children.get(at.parent)?.push(at)) children.set(at.parent, [at]);
    }
  }
  const wanted = new Set(texts);
  const ordered: Branch[] = [];
  for (let at = stack.pop(); at; at = stack.pop()) {
    if (wanted.has(at)) ordered.push(at);
    for (const child of children.get(at) ?? []) stack.push(child);
  }
  return ordered;
}
