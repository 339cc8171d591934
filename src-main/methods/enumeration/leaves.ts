import { KvCache } from '../../inference/decoding/kv-cache.ts';
import { floatsPerEntry } from '../../inference/graph/attention.ts';
import type { TargetDistribution, PrefixNode } from '../../sampling/particles/prefix.ts';
import type { Random } from '../../stats/random.ts';
import { visit } from './visit.ts';

/** With more, a survey of the vocabulary costs far less than a visit to each. */
const MAX_FOR_EACH_TOKEN = 3;
const MAX_CACHED_BYTES = 2 ** 30;

/** Texts that lack only their last token, with their parents' keys and values, to be visited in any order. */
export class Leaves {
  readonly texts: PrefixNode[] = [];
  readonly #target: TargetDistribution;
  readonly #kvCaches = new Map<PrefixNode, KvCache>();

  constructor(target: TargetDistribution) {
    this.#target = target;
  }

  get most(): number {
    return MAX_FOR_EACH_TOKEN * this.#target.prompt.loaded.vocabulary;
  }

  /** `kvCache` holds their parents. → whether there was room */
  add(texts: PrefixNode[], kvCache: KvCache): boolean {
    const { prompt, tracker } = this.#target;
    const parents = [...new Set(texts.map(({ parent }) => parent as PrefixNode))];
    const bytes =
      4 *
      floatsPerEntry(prompt.loaded.graphs.kvTensors) *
      (tracker.length - 2) *
      (this.#kvCaches.size + parents.length);
    if (this.texts.length + texts.length > this.most || bytes > MAX_CACHED_BYTES) return false;

    const kept = new KvCache(prompt, parents.length, tracker.length - 2);
    kept.copyPrefixes(
      kvCache,
      parents.map(({ slots, depth }, slot) => ({ slot, from: slots[0], depth })),
    );
    parents.forEach((parent, slot) => {
      parent.slots = [slot];
      this.#kvCaches.set(parent, kept);
    });
    for (const text of texts) this.texts.push(text);
    return true;
  }

  /** Each index may be given once. */
  async visit(indices: number[], random: Random) {
    const texts = indices.map((index) => this.texts[index]);
    using kvCache = KvCache.forChildren(
      this.#target.prompt,
      texts,
      (parent) => this.#kvCaches.get(parent) as KvCache,
    );
    using found = await visit(this.#target, texts, kvCache, random);
    const { endings, untruncated, thresholds } = found;
    return { endings, untruncated, thresholds };
  }

  [Symbol.dispose](): void {
    for (const kvCache of new Set(this.#kvCaches.values())) kvCache[Symbol.dispose]();
  }
}
