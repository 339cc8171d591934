import type { Needs } from '../../estimation/context.ts';
import { type PromptCache, prefill } from '../../inference/decoding/prefill.ts';
import { Adapter } from '../../inference/runtime/adapter.ts';
import type { TrainingPoint } from '../../schema/progress.ts';
import type { Training } from '../../schema/training-settings.ts';
import type { Random } from '../../stats/random.ts';
import { Pace, TYPICAL_ROLLOUTS } from '../../system/clock.ts';
import type { Learner, LearnerState } from './learner.ts';
import { loadAdapter, saveAdapter } from './peft.ts';
import { trainingRolloutCost } from './speed.ts';
import { type TrainingTarget, steeringDtype } from './training-target.ts';

const PART = 'training';

interface TrainingState {
  trainer: LearnerState;
  lastStep: TrainingPoint | undefined;
}

export type LearnerClass<Kind> = new (
  kind: Kind,
  trainingTarget: TrainingTarget,
  settings: Training,
  random: Random,
) => Learner;

/**
 * Takes the request's steps, or as many as end by `deadline` or before the learner stops. A LoRA adapter is saved.
 * → the prompt, as the proposal reads it
 */
export async function trainUntil(
  audit: Needs<'request' | 'target' | 'clock' | 'deadline' | 'checkpoint' | 'reporter' | 'adapterFolder'>,
  deadline: number,
  learner: Learner,
  batch: number,
): Promise<{ prompt: PromptCache; steps: number }> {
  const { target, request, clock, checkpoint, reporter } = audit;
  const { loaded, tokens } = target.prompt;
  const { adapter } = learner;
  const saved = checkpoint.recall<TrainingState>(PART);
  let lastStep = saved?.lastStep;
  if (saved) learner.state = saved.trainer;
  else if (request.training.adapter && adapter instanceof Adapter)
    loadAdapter(adapter, loaded.graphs, request.training.adapter);
  if (lastStep) reporter.trained(lastStep, { beforeBreak: true });
  checkpoint.keep<TrainingState>(PART, () => ({ trainer: learner.state, lastStep }));

  const pace = new Pace(clock);
  const estimatingSteps = (2 * (request.samples ?? TYPICAL_ROLLOUTS)) / (trainingRolloutCost('fp32') * batch);
  const save = () =>
    lastStep &&
    adapter instanceof Adapter &&
    saveAdapter(adapter, loaded.graphs, request.model, audit.adapterFolder);
  reporter.progress('training', 0);
  if (steeringDtype(audit) === 'int8') loaded.makeRoomForInt8();

  try {
    let stepsLeft = request.training.steps - learner.state.steps;
    while (stepsLeft > 0 && !learner.stoppedAs && pace.fits(1, deadline)) {
      const point = await pace.time(1, () => learner.step(() => clock.elapsed <= deadline));
      if (!point) break;
      lastStep = point;
      reporter.trained(point);
      const left = Math.max(0, Math.min(pace.secondsFor(--stepsLeft), deadline - clock.elapsed));
      const inAll = Math.min(audit.deadline - clock.elapsed, left + pace.secondsFor(estimatingSteps));
      reporter.progress('training', pace.spent / (pace.spent + left), inAll);
      await checkpoint.saveIfDue();
    }
  } catch (error) {
    // Training that was stopped is worth keeping. Training that failed is not.
    if (error === loaded.signal?.reason) await save();
    throw error;
  } finally {
    loaded.unload(['plainBody', 'bodyBackward', 'headBackward', 'partialHeadBackward']);
  }
  await save();
  const prompt = await prefill(loaded, tokens, { adapter, dtype: steeringDtype(audit) });
  return { prompt, steps: lastStep?.step ?? 0 };
}
