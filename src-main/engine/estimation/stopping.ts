import type { StopReason } from '../../audit/result.ts';
import { bandOf, estimateOf, type Finding } from './finding.ts';
import { assess, doubtsAbout, verdictOn } from './reliability.ts';

/** A run that has missed the large terms looks precise early, so no band is believed before this many. */
const FEWEST_ROLLOUTS = 512;

export interface Goal {
  precision: number;
  confidence: number;
  samples?: number;
  limit?: number;
}

/** Decides after each batch whether sampling has done its job. */
export class StoppingRule {
  readonly #goal: Goal;
  #looks = 0;
  #nextLook = FEWEST_ROLLOUTS;

  constructor(goal: Goal) {
    this.#goal = goal;
  }

  check(finding: Finding): { stopped: StopReason; confidence?: number } | undefined {
    const { samples } = this.#goal;
    const { count } = finding.tally.moments;
    if (samples !== undefined) return count >= samples ? { stopped: 'samples' } : undefined;
    if (count < FEWEST_ROLLOUTS) return undefined;
    const sound = () => finding.basis !== 'weighted' || !doubtsAbout(finding.tally).length;
    if (this.#width(finding) <= this.#goal.precision && sound()) return { stopped: 'precision' };
    return count >= this.#nextLook ? this.#lookAtVerdict(finding) : undefined;
  }

  /** How many rollouts it seems to need in all. */
  forecast(finding: Finding): number {
    const { samples, precision } = this.#goal;
    const needed = finding.tally.moments.count * (this.#width(finding) / precision) ** 2;
    return samples ?? Math.max(FEWEST_ROLLOUTS, needed);
  }

  /** The band's wider side, as a share of the estimate. */
  #width(finding: Finding): number {
    const estimate = estimateOf(finding);
    if (!estimate) return Infinity;
    const [low, high] = bandOf(finding, this.#goal.confidence);
    return Math.max(high / estimate - 1, 1 - low / estimate);
  }

  /** Looks at each doubling. Look k may err 1/(k(k+1)) as often as one band may, and those shares sum to 1. */
  #lookAtVerdict(finding: Finding): { stopped: StopReason; confidence: number } | undefined {
    const { limit } = this.#goal;
    if (limit === undefined) return undefined;
    this.#looks++;
    this.#nextLook = 2 * finding.tally.moments.count;
    const confidence = 1 - (1 - this.#goal.confidence) / (this.#looks * (this.#looks + 1));
    const verdict = verdictOn(bandOf(finding, confidence), limit, assess(finding).reliability);
    return verdict === 'inconclusive' ? undefined : { stopped: 'verdict', confidence };
  }
}
