// Under top-k, top-p or min-p a token's chance is zero nearly everywhere, which points nowhere. So steering, and
// steering alone, gives a token under the cut c the chance k·p·(p/c)², where p is its chance before the cut.
import type { NextTokens } from '../../inference/decoding/logits-processors.ts';
import { scratchCopy } from '../../inference/runtime/memory.ts';

/** k: one context says little about the cut in others, where many contexts speak for themselves. */
export const NEAR_MISS = { oneContext: 0.3, manyContexts: 0.02 };

/** All in logs. */
export const softened = (logP: number, cut: number, logShare = Math.log(NEAR_MISS.oneContext)) =>
  logP >= cut ? logP : logShare + logP + 2 * (logP - cut);

/** In place, on `logProbs` [rows, vocabulary] from before the cut. `cuts` [rows] are the lowest that are kept. */
export function soften(logProbs: Float32Array, cuts: ArrayLike<number>, share: number): void {
  const vocabulary = logProbs.length / cuts.length;
  const logShare = Math.log(share);
  for (let row = 0; row < cuts.length; row++) {
    const cut = cuts[row];
    if (cut === -Infinity) continue;
    for (let i = row * vocabulary; i < (row + 1) * vocabulary; i++)
      logProbs[i] = softened(logProbs[i], cut, logShare);
  }
}

/** → [rows, vocabulary] A step's log-probabilities, near misses included. It must have kept the untruncated ones. */
export function withNearMisses({
  untruncated,
  thresholds,
}: Pick<NextTokens, 'untruncated' | 'thresholds'>): Float32Array {
  const logProbs = scratchCopy(untruncated);
  if (thresholds) soften(logProbs, thresholds, NEAR_MISS.manyContexts);
  return logProbs;
}
