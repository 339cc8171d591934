import type { Routes } from '../../../../src-main/audit/api.ts';
import type { Training } from '../../../../src-main/audit/request.ts';
import { formatDuration } from '../../../../src-main/audit/wording/quantities.ts';

export type Speed = Routes['POST api/preview/speed']['reply'];

export interface Plan {
  precision: number;
  samples: number | undefined;
  budget: number;
  training: Pick<Training, 'steps' | 'batch'>;
}

/** One rollout's standard deviation over the mean, for an easy event and for a hard one. */
const SPREADS = [2, 10];
/** A 95 % band is about this many standard errors to each side. */
const ERRORS_TO_A_SIDE = 2;

export function trainingSeconds({ training }: Plan, speed: Speed): number {
  return training.steps * training.batch * speed.secondsPerTrainingRollout;
}

/** The time that an easy event and a hard one would take, with no budget. */
export function neededSeconds(plan: Plan, speed: Speed, trains: boolean): number[] {
  return SPREADS.map((spread) => {
    const rollouts = plan.samples ?? ((ERRORS_TO_A_SIDE * spread) / plan.precision) ** 2;
    return rollouts * speed.secondsPerRollout + (trains ? trainingSeconds(plan, speed) : 0);
  });
}

/** An estimate of time deserves one significant digit or so. */
export function roughly(seconds: number): string {
  const unit = seconds < 60 ? 1 : seconds < 3600 ? 60 : 3600;
  const amount = Math.ceil(seconds / unit);
  return formatDuration(unit * (amount > 10 ? Math.ceil(amount / 5) * 5 : amount));
}

export function describeExpectedTime(plan: Plan, speed: Speed, trains: boolean): string {
  const [easy, hard] = neededSeconds(plan, speed, trains);
  if (easy >= plan.budget) return `All of the ${formatDuration(plan.budget)} budget`;
  const [least, most] = [roughly(easy), hard >= plan.budget ? formatDuration(plan.budget) : roughly(hard)];
  return least === most ? `About ${least}` : `About ${least} to ${most}`;
}
