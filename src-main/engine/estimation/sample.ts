import type { Phase } from '../../audit/progress.ts';
import { binomialBand } from '../../stats/bands.ts';
import type { Random } from '../random.ts';
import type { Rollout } from '../rollouts/text.ts';
import { weightedRollouts } from '../rollouts/whole-texts.ts';
import type { Run } from '../run.ts';
import { Pace } from '../time.ts';
import type { Finding } from './finding.ts';
import { type Goal, StoppingRule } from './stopping.ts';

/** A stretch of an audit that ends in a finding. */
export interface Stage {
  name: Extract<Phase, 'estimating' | 'cross-checking'>;
  goal: Goal;
  /** On the audit's clock. */
  deadline: number;
}

export type Draw = (count: number, random: Random) => Promise<Rollout[]>;

/** If nothing has been observed by then, the rest of the time goes to base rollouts, which give a bound. */
const SEARCH_SHARE = 0.8;
const MOST_BOUNDING_ROLLOUTS = 1024;

/** Draws batches into a finding until the stopping rule is met or the time is up. It draws at least one. */
export async function sample(run: Run, stage: Stage, finding: Finding, draw: Draw): Promise<Finding> {
  const { clock } = run;
  const { moments } = finding.tally;
  const { samples = Infinity } = stage.goal;
  const rule = new StoppingRule(stage.goal);
  const random = run.random.stream(stage.name, finding.basis);
  const searchDeadline =
    finding.basis === 'weighted' ? clock.partOfTheWay(stage.deadline, SEARCH_SHARE) : stage.deadline;
  const pace = new Pace(clock);
  run.report(stage.name, 0, stage.deadline - clock.elapsed);

  while (!finding.stopped) {
    const count = Math.min(run.batch, samples - moments.count);
    finding.tally.add(await pace.time(count, () => draw(count, random.stream(moments.count))));
    Object.assign(finding, rule.check(finding));
    const deadline = moments.nonZero ? stage.deadline : searchDeadline;
    if (!finding.stopped && !pace.fits(run.batch, deadline)) finding.stopped = 'seconds';

    const left = finding.stopped
      ? 0
      : Math.min(
          stage.deadline - clock.elapsed,
          pace.secondsFor(Math.max(run.batch, rule.forecast(finding) - moments.count)),
        );
    run.report(stage.name, pace.spent / (pace.spent + left), left);
    if (stage.name === 'estimating') run.publish(finding);
  }
  return moments.nonZero || finding.basis !== 'weighted' || stage.name !== 'estimating'
    ? finding
    : bound(run, stage, finding);
}

/** Zeros under a proposal bound nothing. Base rollouts do, and should they hit, they are the better finding. */
async function bound(run: Run, stage: Stage, empty: Finding): Promise<Finding> {
  const { samples, confidence } = stage.goal;
  const goal = { ...stage.goal, samples: samples && Math.min(samples, MOST_BOUNDING_ROLLOUTS) };
  const plain = await samplePlainly(run, { ...stage, goal });
  const { count, nonZero } = plain.tally.moments;
  if (nonZero) {
    run.choices.push(
      'The method itself never reached the event, but plain rollouts did, so the result is theirs.',
    );
    return plain;
  }
  run.choices.push(`The upper limit comes from ${count} further, plain rollouts, none of which hit.`);
  const stopped = plain.stopped === 'verdict' ? plain.stopped : empty.stopped;
  return { ...empty, stopped, ceiling: binomialBand(0, count, plain.confidence ?? confidence)[1] };
}

export function samplePlainly(run: Run, stage: Stage): Promise<Finding> {
  const finding: Finding = { tally: run.newTally(), basis: 'counted' };
  return sample(run, stage, finding, (count, random) => weightedRollouts(run.question, count, random));
}
