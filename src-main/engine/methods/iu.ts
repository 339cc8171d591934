import type { Finding } from '../estimation/finding.ts';
import { weightedRollouts } from '../rollouts/whole-texts.ts';
import type { Run } from '../run.ts';
import { readPrompt } from '../runtime/prompt.ts';
import { Pace } from '../time.ts';
import { saveAdapter } from '../training/peft.ts';
import { Trainer } from '../training/trainer.ts';
import { sampleAndCrossCheck } from './cross-check.ts';

/** Training may take this share of the time budget. */
const TRAINING_SHARE = 0.6;

/** Iterative Unalignment: trains an adapter under which the event is common, then reweights its rollouts. */
export async function iu(run: Run): Promise<Finding> {
  const { question, request, job } = run;
  const { loaded, tokens } = question.prompt;
  const trainer = new Trainer(question, run.event.surrogate, request.training, run.random.stream('training'));
  try {
    await train(run, trainer);
  } finally {
    if (run.lastStep) await saveAdapter(trainer.adapter, loaded.graphs, request.model, job.adapterFolder);
    await loaded.unload(['bodyBackward', 'headBackward']);
  }
  const proposal = await readPrompt(loaded, tokens, { adapter: trainer.adapter });
  return sampleAndCrossCheck(run, (count, random) => weightedRollouts(question, count, random, proposal));
}

async function train(run: Run, trainer: Trainer): Promise<void> {
  const { clock } = run;
  const { steps } = run.request.training;
  const deadline = clock.partOfTheWay(run.deadline, TRAINING_SHARE);
  const pace = new Pace(clock);
  run.report('training', 0, run.deadline - clock.elapsed);

  let taken = 0;
  while (taken < steps && pace.fits(1, deadline)) {
    run.trained(await pace.time(1, () => trainer.step()));
    const left = Math.max(0, Math.min(pace.secondsFor(steps - ++taken), deadline - clock.elapsed));
    const afterwards = Math.min(run.deadline - deadline, (pace.spent + left) * (1 / TRAINING_SHARE - 1));
    run.report('training', pace.spent / (pace.spent + left), left + (afterwards || 0));
  }
  if (taken < steps) {
    const enough = Math.ceil(pace.secondsFor(steps) / TRAINING_SHARE);
    run.warnings.push(
      `Training took ${taken} of its ${steps} steps, to leave time to estimate within the time budget. ` +
        (enough ? `Allow about ${enough} seconds for all of them.` : 'Allow more seconds.'),
    );
  }
}
