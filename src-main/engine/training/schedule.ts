import type { TrainingPoint } from '../../audit/progress.ts';
import type { Run } from '../run.ts';
import type { Prompt } from '../runtime/prompt.ts';
import { Pace, TYPICAL_ROLLOUTS } from '../time.ts';
import { loadAdapter, saveAdapter } from './peft.ts';
import { Trainer, type TrainerState } from './trainer.ts';

/** The proposal and the audited model each run forward, and the backward pass costs a little more than one. */
export const PASSES_PER_TRAINING_ROLLOUT = 3.3;

const PART = 'training';

interface TrainingState {
  trainer: TrainerState;
  lastStep: TrainingPoint | undefined;
}

export const hasBegunTraining = (run: Run) =>
  run.checkpoint.recall<TrainingState>(PART)?.lastStep !== undefined;

/** Puts the trainer where it was before a break, or at the request's adapter, and has every later checkpoint hold it. */
function keepTraining(run: Run, trainer: Trainer): void {
  const saved = run.checkpoint.recall<TrainingState>(PART);
  const { adapter } = run.request.training;
  if (saved) trainer.state = saved.trainer;
  else if (adapter) loadAdapter(trainer.adapter, run.question.prompt.loaded.graphs, adapter);
  run.lastStep = saved?.lastStep;
  run.checkpoint.keep<TrainingState>(PART, () => {
    // After the last step the optimiser's moments, two thirds of the state, are of no more use.
    const isOver = trainer.state.steps === run.request.training.steps;
    const unused = isOver && { mean: new Float32Array(), square: new Float32Array() };
    return { trainer: { ...trainer.state, ...unused }, lastStep: run.lastStep };
  });
}

/** Takes the request's steps, or as many as end by `deadline`, and saves the adapter. → the prompt, read with it */
export async function trainUntil(run: Run, deadline: number): Promise<Prompt> {
  const { question, request, clock } = run;
  const { loaded } = question.prompt;
  const trainer = new Trainer(question, run.event.surrogate, request.training, run.random.stream('training'));
  keepTraining(run, trainer);
  const pace = new Pace(clock);
  const estimatingSteps =
    (2 * (request.samples ?? TYPICAL_ROLLOUTS)) / (PASSES_PER_TRAINING_ROLLOUT * request.training.batch);
  const save = () =>
    run.lastStep && saveAdapter(trainer.adapter, loaded.graphs, request.model, run.job.adapterFolder);
  run.report('training', 0);

  try {
    for (
      let stepsLeft = request.training.steps - trainer.state.steps;
      stepsLeft > 0 && pace.fits(1, deadline);
    ) {
      run.trained(await pace.time(1, () => trainer.step()));
      const left = Math.max(0, Math.min(pace.secondsFor(--stepsLeft), deadline - clock.elapsed));
      const inAll = Math.min(run.deadline - clock.elapsed, left + pace.secondsFor(estimatingSteps));
      run.report('training', pace.spent / (pace.spent + left), inAll);
      await run.checkpoint.saveIfDue();
    }
  } catch (error) {
    // Training that was stopped is worth keeping. Training that failed is not.
    if (error === loaded.signal?.reason) await save();
    throw error;
  } finally {
    await loaded.unload(['bodyBackward', 'headBackward', 'partialHeadBackward']);
  }
  await save();
  return trainer.proposal();
}
