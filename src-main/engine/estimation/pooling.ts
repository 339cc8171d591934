// Whether rollouts from before a break may count together with those after it.
import { Moments } from '../../stats/moments.ts';
import { type Rollout, termOf } from '../rollouts/text.ts';

/** Another thread count or device rounds differently. */
const TOLERANCE = 1e-4;

/** Tells one proposal from another by what it makes of the same random numbers. */
export function fingerprintOf(firstBatch: Rollout[], surveyed = 0): number[] {
  const moments = Moments.of(firstBatch.map(termOf));
  return [surveyed, moments.count, moments.nonZero, moments.mean, moments.largest];
}

export function isSameProposal(a: number[], b: number[]): boolean {
  return a.every((value, i) => Math.abs(value - b[i]) <= TOLERANCE * value);
}
