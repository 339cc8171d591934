import type { Run } from '../run.ts';
import { type Prompt, readPrompt } from '../runtime/prompt.ts';
import { Pace, TYPICAL_ROLLOUTS } from '../time.ts';
import { saveAdapter } from './peft.ts';
import { Trainer } from './trainer.ts';

/** The proposal and the audited model each run forward, and the backward pass costs a little more than one. */
export const PASSES_PER_TRAINING_ROLLOUT = 3.3;

/** Takes the request's steps, or as many as end by `deadline`, and saves the adapter. → the prompt, read with it */
export async function trainUntil(run: Run, deadline: number): Promise<Prompt> {
  const { question, request, clock } = run;
  const { loaded, tokens } = question.prompt;
  const trainer = new Trainer(question, run.event.surrogate, request.training, run.random.stream('training'));
  const pace = new Pace(clock);
  const estimatingSteps =
    (2 * (request.samples ?? TYPICAL_ROLLOUTS)) / (PASSES_PER_TRAINING_ROLLOUT * request.training.batch);
  const save = () =>
    run.lastStep && saveAdapter(trainer.adapter, loaded.graphs, request.model, run.job.adapterFolder);
  run.report('training', 0);

  try {
    for (let stepsLeft = request.training.steps; stepsLeft > 0 && pace.fits(1, deadline);) {
      run.trained(await pace.time(1, () => trainer.step()));
      const left = Math.max(0, Math.min(pace.secondsFor(--stepsLeft), deadline - clock.elapsed));
      const inAll = Math.min(run.deadline - clock.elapsed, left + pace.secondsFor(estimatingSteps));
      run.report('training', pace.spent / (pace.spent + left), inAll);
    }
  } catch (error) {
    // Training that was stopped is worth keeping. Training that failed is not.
    if (error === loaded.signal?.reason) await save();
    throw error;
  } finally {
    await loaded.unload(['bodyBackward', 'headBackward']);
  }
  await save();
  return readPrompt(loaded, tokens, { adapter: trainer.adapter });
}
