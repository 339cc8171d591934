import { SLOTS_PER_ROLLOUT } from '../inference/runtime/batch-size.ts';
import type { Rollout } from '../sampling/particles/prefix.ts';
import { weightedRollouts } from '../sampling/rollouts/whole-texts.ts';
import type { Phase } from '../schema/progress.ts';
import { binomialBand } from '../stats/bands.ts';
import type { Random } from '../stats/random.ts';
import { Pace } from '../system/clock.ts';
import { type Accumulator, newAccumulator } from './accumulator.ts';
import { firstBatchSize, nextBatchSize } from './batch-sizes.ts';
import type { Needs } from './context.ts';
import { ErrorBudget, type Goal } from './error-budget.ts';
import { type Estimate, probabilityOf, rolloutsOf } from './estimate.ts';
import { POLICY } from './policy.ts';
import { fingerprintOf, isSameProposal, type ProposalOrigin, wasWhole } from './pooling.ts';
import { type Looks, StoppingRule } from './stopping.ts';
import { TIME_SHARES } from './time-shares.ts';

export type SamplingNeeds = Needs<
  'target' | 'random' | 'batch' | 'clock' | 'plainPace' | 'checkpoint' | 'floor' | 'errorBudget' | 'reporter'
>;

/** A stretch of an audit that ends in an estimate. */
export interface Stage {
  name: Extract<Phase, 'estimating' | 'cross-checking'>;
  goal: Goal;
  /** On the audit's clock. */
  deadline: number;
}

export const mainStage = ({ request, deadline }: Needs<'request' | 'deadline'>): Stage => ({
  name: 'estimating',
  goal: request,
  deadline,
});

/** It keeps no state between calls, so that a resumed audit can go on at any batch. */
export type Draw = (count: number, random: Random) => Promise<Rollout[]>;

export interface SamplingOptions {
  /** Two samplings of one stage need different names, or they would draw alike. */
  name?: string;
  /** The rollouts to ask of each draw. */
  batch?: number;
  /** The same after the first, which is the one that the user waits for. */
  laterBatch?: number;
  origin?: ProposalOrigin;
}

/** Its keys are those of stored checkpoints. */
interface SamplingState {
  tally: Accumulator['state'];
  rollouts: number;
  fingerprint: number[];
  /** `made` is in older checkpoints, which have no error budget. */
  looks: Looks & { made?: number };
  pace: Pace['state'];
}

/** Draws batches into an estimate until the stopping rule is met. It can be paused, or broken off, and then go on. */
export class Sampling {
  readonly estimate: Estimate;
  readonly pace: Pace;
  readonly #audit: SamplingNeeds;
  readonly #stage: Stage;
  readonly #draw: Draw;
  readonly #rule: StoppingRule;
  readonly #random: Random;
  readonly #batch: number;
  readonly #laterBatch: number;
  readonly #budget: ErrorBudget;
  /** Whether its rollouts are those that the audit reports. */
  readonly #counts: boolean;
  readonly #origin: ProposalOrigin;
  /** Its name in the checkpoint. */
  readonly #part: string;
  #fingerprint: number[] = [];

  constructor(
    audit: SamplingNeeds,
    stage: Stage,
    estimate: Estimate,
    draw: Draw,
    { name = estimate.basis, batch = audit.batch, laterBatch = batch, origin = {} }: SamplingOptions = {},
  ) {
    this.estimate = estimate;
    this.pace = new Pace(audit.clock);
    this.#audit = audit;
    this.#stage = stage;
    this.#draw = draw;
    this.#counts = stage.name === 'estimating';
    this.#budget = this.#counts ? audit.errorBudget : new ErrorBudget(stage.goal);
    this.#rule = new StoppingRule(stage.goal, this.#budget);
    this.#origin = origin;
    this.#random = audit.random.stream(stage.name, name);
    this.#batch = batch;
    this.#laterBatch = laterBatch;
    this.#part = `${stage.name}/${name}`;
  }

  /** How much longer the stopping rule seems to need. */
  get secondsNeeded(): number {
    const rollouts = this.#rule.forecast(this.estimate) - rolloutsOf(this.estimate);
    return this.estimate.stopped ? 0 : this.pace.secondsFor(Math.max(this.#batch, rollouts));
  }

  /** Draws until the rule is met, or no further batch would end by `deadline()`. The first is always drawn. */
  async until(deadline: () => number, { publish = this.#stage.name === 'estimating' } = {}): Promise<void> {
    const { estimate, pace } = this;
    const { clock, checkpoint, reporter } = this.#audit;
    const { name } = this.#stage;
    if (!rolloutsOf(estimate)) {
      reporter.progress(name, 0);
      await this.#pickUp();
    }
    if (publish && this.#counts) reporter.carryOn(estimate);

    for (let size; !estimate.stopped && (size = this.#sizeToFit(deadline));) {
      await this.#drawBatch(size);
      const left = Math.min(Math.max(0, this.#stage.deadline - clock.elapsed), this.secondsNeeded);
      reporter.progress(name, pace.spent / (pace.spent + left), left);
      if (publish) reporter.publish(estimate);
      await checkpoint.saveIfDue();
    }
  }

  /** 0 if there is no time for another batch. A repeat is drawn whole or not at all. */
  #sizeToFit(deadline: () => number): number {
    const { estimate, pace } = this;
    const batch = this.#batch;
    const isFirst = !rolloutsOf(estimate);
    if (estimate.repeats) return isFirst || pace.fits(batch, deadline()) ? batch : 0;
    return isFirst
      ? firstBatchSize(this.#audit, batch, this.#stage.deadline)
      : nextBatchSize(pace, this.#laterBatch, deadline());
  }

  async #drawBatch(size: number): Promise<void> {
    const { estimate } = this;
    const { checkpoint } = this.#audit;
    const drawn = rolloutsOf(estimate);
    const count = Math.min(size, (this.#stage.goal.samples ?? Infinity) - drawn);
    const rollouts = await this.pace.time(count, () => this.#draw(count, this.#random.stream(drawn)));
    // A short last batch is not kept, so that an audit tightened to more samples draws what a longer run would have.
    const before = count < size ? structuredClone(this.#state) : undefined;
    checkpoint.keep(this.#part, () => before ?? this.#state);
    if (!drawn) this.#fingerprint = fingerprintOf(rollouts, this.#origin);
    estimate.accumulator.add(rollouts);
    if (estimate.repeats) estimate.samples = drawn + count;
    Object.assign(estimate, this.#rule.check(estimate));
  }

  get #state(): SamplingState {
    const { estimate } = this;
    return {
      tally: estimate.accumulator.state,
      rollouts: rolloutsOf(estimate),
      fingerprint: this.#fingerprint,
      looks: this.#rule.looks,
      pace: this.pace.state,
    };
  }

  /** Takes over the rollouts from before a break, where that is sound. */
  async #pickUp(): Promise<void> {
    const { estimate } = this;
    const saved = this.#audit.checkpoint.recall<SamplingState>(this.#part);
    if (!saved?.rollouts) return;
    this.#budget.spent.looks = Math.max(this.#budget.spent.looks, saved.looks.made ?? 0);
    if (!(await this.#mayPool(saved))) {
      if (this.#counts) this.#audit.reporter.note({ code: 'earlier-rollouts-dropped' });
      return;
    }
    estimate.accumulator.state = saved.tally;
    if (estimate.repeats) estimate.samples = saved.rollouts;
    this.#fingerprint = saved.fingerprint;
    this.#rule.looks = saved.looks;
    this.pace.state = saved.pace;
    Object.assign(estimate, this.#rule.check(estimate));
  }

  /**
   * Rollouts under any fixed proposal are unbiased. But those of a poor one lack their rare large terms, and among
   * those of a better one they would pull the mean down while the band looked sound. So it goes by how they were
   * steered, and never by their terms: keeping the samples that look good would favour those with no large term.
   */
  async #mayPool({ rollouts, fingerprint }: SamplingState): Promise<boolean> {
    const { samples } = this.#stage.goal;
    const { vocabulary } = this.#audit.target.prompt.loaded;
    const hadWholeSurvey = [fingerprint, fingerprintOf([], this.#origin)].every((each) =>
      wasWhole(each, vocabulary),
    );
    if (samples === undefined && (this.estimate.basis === 'counted' || hadWholeSurvey)) return true;
    if (rollouts > (samples ?? Infinity)) return false;
    const size = this.estimate.repeats ? this.#batch : Math.min(this.#batch, fingerprint[1]);
    const firstBatch = await this.#draw(size, this.#random.stream(0));
    return isSameProposal(fingerprint, fingerprintOf(firstBatch, this.#origin));
  }

  /** Goes on to the end of the stage. */
  async finish(): Promise<Estimate> {
    const { estimate } = this;
    const { name, deadline } = this.#stage;
    const needsBound = () =>
      name === 'estimating' && estimate.basis === 'weighted' && !probabilityOf(estimate);
    const searchDeadline = this.#audit.clock.partOfTheWay(deadline, TIME_SHARES.beforeBound);
    await this.until(() => (needsBound() ? searchDeadline : deadline));
    estimate.stopped ??= 'seconds';
    return needsBound() ? this.#bound() : estimate;
  }

  /** Zeros under a proposal bound nothing. Plain rollouts do, and should they hit, they are the better estimate. */
  async #bound(): Promise<Estimate> {
    const { reporter, errorBudget } = this.#audit;
    const { samples } = this.#stage.goal;
    const goal = { ...this.#stage.goal, samples: samples && Math.min(samples, POLICY.maxBoundingRollouts) };
    const plain = await samplePlainly(this.#audit, { ...this.#stage, goal }, this.#origin);
    const { count, nonZero } = plain.accumulator.moments;
    reporter.note(nonZero ? { code: 'plain-rollouts-hit' } : { code: 'plain-bound', rollouts: count });
    if (nonZero) return plain;
    const stopped = plain.stopped === 'verdict' ? plain.stopped : this.estimate.stopped;
    const confidence = plain.confidence ?? errorBudget.endingConfidence;
    return { ...this.estimate, stopped, confidence, ceiling: binomialBand(0, count, confidence)[1] };
  }
}

/** The share of the audited model's own rollouts that hit. */
export function samplePlainly(
  audit: SamplingNeeds,
  stage: Stage,
  origin?: ProposalOrigin,
): Promise<Estimate> {
  const estimate: Estimate = { accumulator: newAccumulator(audit), basis: 'counted' };
  const draw: Draw = (count, random) => weightedRollouts(audit.target, count, random);
  const laterBatch = SLOTS_PER_ROLLOUT * audit.batch;
  return new Sampling(audit, stage, estimate, draw, { origin, laterBatch }).finish();
}
