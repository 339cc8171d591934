import type { Finding } from '../estimation/finding.ts';
import { guidedRollouts } from '../rollouts/guided.ts';
import { UNSTEERED } from '../rollouts/steering.ts';
import type { Run } from '../run.ts';
import { sampleAndCrossCheck } from './cross-check.ts';

/** Along unsteered rollouts, adds up the chance that the next token completes the event. */
export function firstCompletion(run: Run): Promise<Finding> {
  return sampleAndCrossCheck(run, (count, random) => guidedRollouts(run.question, UNSTEERED, count, random));
}
