import type { Finding } from '../estimation/finding.ts';
import { mainStage, Sampling, type Stage } from '../estimation/sampling.ts';
import { type Guidance, prepareGuidance } from '../guidance/prepare.ts';
import { sumEveryText } from '../rollouts/exhaustive.ts';
import { guidedRollouts } from '../rollouts/guided.ts';
import type { Run } from '../run.ts';

const SUMMING = { mostTexts: 20_000, mostFlops: 2e12, timeShare: 0.5 };

/** Adds up the last step, looks ahead by a sketch of the model, and steers through surveyed gateways. */
export async function guided(run: Run, stage = mainStage(run)): Promise<Finding> {
  return (
    (await sumIfSmall(run, stage)) ?? guidedSampling(run, stage, await prepareGuidance(run, stage)).finish()
  );
}

export function guidedSampling(
  run: Run,
  stage: Stage,
  { guide, blindSpot }: Guidance,
  name?: string,
): Sampling {
  const finding: Finding = { tally: run.newTally(), basis: 'weighted', blindSpot };
  return new Sampling(
    run,
    stage,
    finding,
    (count, random) => guidedRollouts(run.question, guide, count, random),
    { name },
  );
}

/** The exact answer, where the settings allow few enough texts and no number of rollouts was asked for. */
export async function sumIfSmall(run: Run, { name, goal, deadline }: Stage): Promise<Finding | undefined> {
  if (goal.samples !== undefined) return undefined;
  const { question, clock } = run;
  const latest = clock.partOfTheWay(deadline, SUMMING.timeShare);
  const most = Math.min(SUMMING.mostTexts, SUMMING.mostFlops / question.prompt.loaded.graphs.flopsPerToken);
  const summed = await sumEveryText(
    question,
    { most, inTime: () => clock.elapsed < latest },
    run.random.stream('sum'),
  );
  if (!summed) return undefined;
  if (name === 'estimating')
    run.choices.push(
      'These settings allow so few texts that all were added up, so there is no sampling error.',
    );
  return {
    tally: run.newTally().add([summed.endings]),
    basis: 'summed',
    samples: summed.texts,
    stopped: 'exhausted',
  };
}
