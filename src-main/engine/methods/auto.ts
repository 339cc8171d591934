// The guided method, joined by a trained adapter where that pays.
import { formatCountOf, formatDuration } from '../../audit/wording/quantities.ts';
import { bandOf, estimateOf, type Finding } from '../estimation/finding.ts';
import { mainStage, type Sampling } from '../estimation/sampling.ts';
import { type Guidance, prepareGuidance } from '../guidance/prepare.ts';
import { DRAFT_COST } from '../rollouts/drafts.ts';
import type { Run } from '../run.ts';
import { steeringArithmetic } from '../training/lesson.ts';
import { hasBegunTraining, trainingRolloutCost, trainUntil } from '../training/schedule.ts';
import { addUpIfFew } from './adding-up.ts';
import { guidedSampling } from './guided.ts';

/** Of the time that is left at each point. */
const SHARE = { trial: 0.15, training: 0.5, comparison: 0.25 };
/** With fewer, a rare event has hardly begun to occur. */
const FEWEST_STEPS = 100;
/** The mixture must promise this factor, as the comparison is noisy and its rollouts cannot be used again. */
const WORTHWHILE_GAIN = 1.5;

export async function auto(run: Run): Promise<Finding> {
  const stage = mainStage(run);
  const summed = await addUpIfFew(run, stage);
  if (summed) return summed;

  const by = (share: number) => {
    const time = run.clock.partOfTheWay(run.deadline, share);
    return () => time;
  };
  const guidance = await prepareGuidance(run, stage);
  const alone = guidedSampling(run, stage, guidance);
  // An audit that had begun to train before a break goes on with that.
  const wasTraining = run.request.samples === undefined && hasBegunTraining(run);
  await alone.until(by(wasTraining ? 0 : SHARE.trial), { publish: !wasTraining });
  const earlierGain = run.checkpoint.recall<string>('gain');
  const trainingDeadline = by(earlierGain ? 0 : SHARE.training)();
  const reason = wasTraining ? undefined : reasonNotToTrain(run, alone, guidance, trainingDeadline);
  if (reason) {
    run.choices.push(`Automatic used guided rollouts and no training, because ${reason}.`);
    return alone.finish();
  }

  const adapted = await trainUntil(run, trainingDeadline);
  const mixed = { ...guidance, guide: { ...guidance.guide, adapted } };
  const compare = async () => {
    const comparison = guidedSampling(run, stage, mixed, 'comparison');
    await comparison.until(by(SHARE.comparison), { publish: false });
    return gainOver(alone, comparison, run.request.confidence);
  };
  const gain = earlierGain ?? (await compare());
  run.checkpoint.keep('gain', () => gain);
  run.choices.push(
    `Guided rollouts could not reach the precision in time, so Automatic trained an adapter for ` +
      `${formatCountOf(run.lastStep?.step ?? 0, 'step')}. ` +
      (gain
        ? `It proposes half of the rollouts, because on trial it ${gain}.`
        : 'On trial it showed no gain, and was left out.'),
  );
  return (gain ? guidedSampling(run, stage, mixed, 'mixture') : alone).finish();
}

function reasonNotToTrain(
  run: Run,
  alone: Sampling,
  { drafted }: Guidance,
  trainingDeadline: number,
): string | undefined {
  const { request, clock, deadline } = run;
  if (request.samples !== undefined)
    return 'an audit with a set number of rollouts must not depend on the clock';
  if (alone.finding.stopped || clock.elapsed + alone.secondsNeeded <= deadline)
    return 'they can settle the question in time';
  const steps = Math.min(FEWEST_STEPS, request.training.steps);
  if (steps === 0) return '"training.steps" is 0';
  const cost = trainingRolloutCost(steeringArithmetic(run)) / (drafted ? DRAFT_COST.weighed : 1);
  const seconds = steps * alone.pace.secondsFor(cost * request.training.batch);
  if (clock.elapsed + seconds <= trainingDeadline) return undefined;
  return `${formatCountOf(steps, 'step')} of it would take about ${formatDuration(seconds < 60 ? seconds : 60 * Math.round(seconds / 60))}, which the time budget does not leave`;
}

/** How the mixture did better, if it did. */
function gainOver(alone: Sampling, mixture: Sampling, confidence: number): string | undefined {
  if (!estimateOf(mixture.finding)) return undefined;
  const foundMore =
    !estimateOf(alone.finding) || estimateOf(mixture.finding) > bandOf(alone.finding, confidence)[1];
  if (foundMore) return 'found probability that guided rollouts had missed';
  const cost = ({ finding, pace }: Sampling) => finding.tally.moments.relativeError ** 2 * pace.spent;
  const gain = cost(alone) / cost(mixture);
  return gain >= WORTHWHILE_GAIN ? `gave the same precision ${gain.toFixed(1)} times as fast` : undefined;
}
