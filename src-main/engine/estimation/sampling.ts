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

export const mainStage = ({ request, deadline }: Run): Stage => ({
  name: 'estimating',
  goal: request,
  deadline,
});

export type Draw = (count: number, random: Random) => Promise<Rollout[]>;

/** If nothing has been observed by then, the rest of the time goes to base rollouts, which give a bound. */
const SEARCH_SHARE = 0.8;
const MOST_BOUNDING_ROLLOUTS = 1024;

/** Draws batches into a finding until the stopping rule is met. It can be paused, and then go on. */
export class Sampling {
  readonly finding: Finding;
  readonly pace: Pace;
  readonly #run: Run;
  readonly #stage: Stage;
  readonly #draw: Draw;
  readonly #rule: StoppingRule;
  readonly #random: Random;

  /** Two samplings of one stage need different `name`s, or they would draw alike. */
  constructor(run: Run, stage: Stage, finding: Finding, draw: Draw, name: string = finding.basis) {
    this.finding = finding;
    this.pace = new Pace(run.clock);
    this.#run = run;
    this.#stage = stage;
    this.#draw = draw;
    this.#rule = new StoppingRule(stage.goal);
    this.#random = run.random.stream(stage.name, name);
  }

  /** How much longer the stopping rule seems to need. */
  get secondsNeeded(): number {
    const rollouts = this.#rule.forecast(this.finding) - this.finding.tally.moments.count;
    return this.finding.stopped ? 0 : this.pace.secondsFor(Math.max(this.#run.batch, rollouts));
  }

  /** Draws until the rule is met, or the next batch would end after `deadline()`. The first is always drawn. */
  async until(deadline: () => number, { publish = this.#stage.name === 'estimating' } = {}): Promise<void> {
    const { finding, pace } = this;
    const run = this.#run;
    const { moments } = finding.tally;
    const { name, goal } = this.#stage;
    if (!moments.count) run.report(name, 0);

    while (!finding.stopped && (!moments.count || pace.fits(run.batch, deadline()))) {
      const count = Math.min(run.batch, (goal.samples ?? Infinity) - moments.count);
      finding.tally.add(await pace.time(count, () => this.#draw(count, this.#random.stream(moments.count))));
      Object.assign(finding, this.#rule.check(finding));
      const left = Math.min(Math.max(0, this.#stage.deadline - run.clock.elapsed), this.secondsNeeded);
      run.report(name, pace.spent / (pace.spent + left), left);
      if (publish) run.publish(finding);
    }
  }

  /** Goes on to the end of the stage. */
  async finish(): Promise<Finding> {
    const { finding } = this;
    const { name, deadline } = this.#stage;
    const needsBound = () =>
      name === 'estimating' && finding.basis === 'weighted' && !finding.tally.moments.nonZero;
    const searchDeadline = this.#run.clock.partOfTheWay(deadline, SEARCH_SHARE);
    await this.until(() => (needsBound() ? searchDeadline : deadline));
    finding.stopped ??= 'seconds';
    return needsBound() ? bound(this.#run, this.#stage, finding) : finding;
  }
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
  return new Sampling(run, stage, finding, (count, random) =>
    weightedRollouts(run.question, count, random),
  ).finish();
}
