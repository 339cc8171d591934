import type { Finding } from '../estimation/finding.ts';
import { weightedRollouts } from '../rollouts/whole-texts.ts';
import type { Run } from '../run.ts';
import { trainUntil } from '../training/schedule.ts';
import { sampleAndCrossCheck } from './cross-check.ts';

/** Training may take this share of the time budget. */
const TRAINING_SHARE = 0.6;

/** Iterative Unalignment: trains an adapter under which the event is common, then reweights its rollouts. */
export async function iu(run: Run): Promise<Finding> {
  const { question, request, clock } = run;
  const proposal = await trainUntil(run, clock.partOfTheWay(run.deadline, TRAINING_SHARE));

  const { steps } = request.training;
  const taken = run.lastStep?.step ?? 0;
  if (taken < steps) {
    const enough = taken
      ? `about ${Math.ceil(((run.checkpoint.earlierSeconds + clock.elapsed) * steps) / taken / TRAINING_SHARE)}`
      : 'more';
    run.warnings.push(
      `Training took ${taken} of its ${steps} steps, to leave time to estimate within the time budget. ` +
        `Allow ${enough} seconds for all of them.`,
    );
  }
  return sampleAndCrossCheck(run, (count, random) => weightedRollouts(question, count, random, proposal));
}
