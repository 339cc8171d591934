// Metropolis–Hastings over whole texts. A move regrows a suffix from p and is accepted with the chance
// min(1, exp(tilt · Δscore)), which leaves p(y) · exp(tilt · score(y)) stationary.
import { KvCache, type PrefixCopy } from '../../inference/decoding/kv-cache.ts';
import type { Random } from '../../stats/random.ts';
import type { ScoredPrefix, Scorer } from './scored-texts.ts';

/** Markov chains over whole texts, which move in step. */
export class Chains {
  /** [chains] */
  texts: ScoredPrefix[];
  readonly #scorer: Scorer;
  readonly #random: Random;
  readonly #current: KvCache;
  readonly #proposed: KvCache;

  /** They hold no text until `restart`. */
  constructor(scorer: Scorer, count: number, random: Random) {
    const { prompt, tracker } = scorer.target;
    this.texts = Array<ScoredPrefix>(count).fill(scorer.start);
    this.#scorer = scorer;
    this.#random = random;
    this.#current = new KvCache(prompt, count, tracker.length - 1);
    this.#proposed = new KvCache(prompt, count, tracker.length - 1);
  }

  /** Gives the first `count` chains a fresh text from the audited model. */
  async restart(count: number): Promise<void> {
    const starts = this.texts.map((_, chain) => (chain < count ? this.#scorer.start : undefined));
    const fresh = await this.#scorer.rollOut(this.#current, starts, this.#random);
    this.texts = this.texts.map((text, chain) => fresh[chain] ?? text);
  }

  /** The position is uniform over the whole length even if the text ended sooner, or p would not cancel. */
  async move(tilt: number): Promise<void> {
    const scorer = this.#scorer;
    const copies: PrefixCopy[] = [];
    const prefixes = this.texts.map((text, chain) => {
      const kept = Math.floor(this.#random.uniform() * scorer.target.tracker.length);
      if (kept >= text.depth) return undefined;
      copies.push({ slot: chain, from: chain, depth: Math.max(0, kept - 1) });
      let prefix = text;
      while (prefix.depth > kept) prefix = prefix.parent as ScoredPrefix;
      return prefix;
    });
    this.#proposed.copyPrefixes(this.#current, copies.splice(0));
    const proposals = await scorer.rollOut(this.#proposed, prefixes, this.#random);
    this.texts = this.texts.map((text, chain) => {
      const proposal = proposals[chain];
      if (!proposal) return text;
      if (this.#random.uniform() >= Math.exp(tilt * (scorer.score(proposal) - scorer.score(text))))
        return text;
      copies.push({ slot: chain, from: chain, depth: proposal.depth - 1 });
      return proposal;
    });
    this.#current.copyPrefixes(this.#proposed, copies);
  }

  [Symbol.dispose](): void {
    this.#current[Symbol.dispose]();
    this.#proposed[Symbol.dispose]();
  }
}
