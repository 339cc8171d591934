// Whether an audit's guided rollouts are drafted in 8 bits. It depends on no clock, so that a seed repeats.
import { Moments } from '../../stats/moments.ts';
import type { Stage } from '../estimation/sampling.ts';
import { FEWEST_ROLLOUTS } from '../estimation/stopping.ts';
import { weighDrafts } from '../rollouts/drafts.ts';
import type { Guide } from '../rollouts/steering.ts';
import { type Rollout, termOf } from '../rollouts/text.ts';
import type { Run } from '../run.ts';
import { steeringArithmetic } from '../training/lesson.ts';

/** Terms that are more alike than this would nearly all have to be weighed. */
const LEAST_VARIATION = 1;
const WEIGHED_ON_TRIAL = 12;
/** The root mean square of log(term / draft). It grows with length, and at this adds a quarter to the variance. */
const MOST_DRIFT = 0.5;

/** A cut falls elsewhere in 8 bits, so a draft could never take some routes. Few rollouts should each count in full. */
export function mayDraft(run: Run, { goal }: Stage): boolean {
  const many = (goal.samples ?? Infinity) >= FEWEST_ROLLOUTS;
  return many && steeringArithmetic(run) === 'int8' && !run.question.sampler.truncates;
}

/** `trial` are drafts by the guide, which never count. */
export async function draftingPays(run: Run, guide: Guide, trial: Rollout[]): Promise<boolean> {
  const largest = trial
    .filter(termOf)
    .sort((a, b) => termOf(b) - termOf(a))
    .slice(0, WEIGHED_ON_TRIAL);
  if (!largest.length || Moments.of(trial.map(termOf)).variation < LEAST_VARIATION) return false;
  const weighed = await weighDrafts(run.question, guide, largest, run.random.stream('drift'));
  const errors = largest.map((draft, i) => Math.log(termOf(weighed[i]) / termOf(draft)));
  return Math.hypot(...errors) / Math.sqrt(errors.length) <= MOST_DRIFT;
}
