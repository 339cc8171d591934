import type { Finding } from '../estimation/finding.ts';
import { sample, type Stage } from '../estimation/sample.ts';
import { abstract } from '../guidance/abstraction.ts';
import { findGateways, type Gateways } from '../guidance/gateways.ts';
import { lookAhead } from '../guidance/look-ahead.ts';
import { Rates } from '../guidance/rates.ts';
import { sumEveryText } from '../rollouts/exhaustive.ts';
import { type Guide, guidedRollouts, UNSTEERED } from '../rollouts/guided.ts';
import type { Run } from '../run.ts';
import { surveyBlindSpot, takeSurvey } from '../survey/budget.ts';
import { Pace } from '../time.ts';

const FIRST_PILOT = 32;
const PILOT = 64;
const PILOT_SHARE = 0.25;
const EXHAUSTIVE = { mostTexts: 20_000, mostFlops: 2e12, share: 0.5 };

/** Adds up the last step, looks ahead by a sketch of the model, and steers through surveyed gateways. */
export function guided(run: Run): Promise<Finding> {
  return guidedStage(run, { name: 'estimating', goal: run.request, deadline: run.deadline });
}

export async function guidedStage(run: Run, stage: Stage): Promise<Finding> {
  const exact = stage.goal.samples === undefined ? await sumIfSmall(run, stage) : undefined;
  if (exact) return exact;

  const { question, clock } = run;
  const { tracker } = question;
  const abstraction = abstract(tracker);
  const rates = new Rates(abstraction);
  const pace = new Pace(clock);
  const pilot = (guide: Guide, count: number, round: number) =>
    pace.time(1, () =>
      guidedRollouts(
        question,
        guide,
        Math.min(count, run.batch),
        run.random.stream('pilot', round),
        (text, masses) => rates.observe(text, masses),
      ),
    );

  // Pilots choose the guide, so only later rollouts may count. The first one still gives an early look.
  run.report('piloting', 0, stage.deadline - clock.elapsed);
  const tally = run.newTally().add(await pilot(UNSTEERED, FIRST_PILOT, 0));
  const early =
    'This is a first look, taken before any search for routes to the event. Let the audit run on.';
  if (stage.name === 'estimating') run.publish({ tally, basis: 'weighted', blindSpot: () => early });

  const survey = await takeSurvey(run, stage.deadline, tally.moments.mean);
  const gateways: Gateways | undefined = survey && (await findGateways(survey, tracker, abstraction));

  // Each pilot is steered by the fit before it, and so reaches states that the last one could not.
  const rounds = tracker.automaton.space.kind === 'finite' && abstraction.cells === 2 ? 1 : 4;
  const pilotDeadline = clock.partOfTheWay(stage.deadline, PILOT_SHARE);
  for (let round = 1; round <= rounds && pace.fits(1, pilotDeadline); round++) {
    run.report('piloting', round / (rounds + 1), stage.deadline - clock.elapsed);
    await pilot(lookAhead(tracker, abstraction, rates, gateways), PILOT, round);
  }

  const guide = lookAhead(tracker, abstraction, rates, gateways);
  const finding: Finding = {
    tally: run.newTally(),
    basis: 'weighted',
    blindSpot: surveyBlindSpot(run, survey),
  };
  return sample(run, stage, finding, (count, random) => guidedRollouts(question, guide, count, random));
}

async function sumIfSmall(run: Run, stage: Stage): Promise<Finding | undefined> {
  const { question, clock } = run;
  const deadline = clock.partOfTheWay(stage.deadline, EXHAUSTIVE.share);
  const most = Math.min(
    EXHAUSTIVE.mostTexts,
    EXHAUSTIVE.mostFlops / question.prompt.loaded.graphs.flopsPerToken,
  );
  const summed = await sumEveryText(
    question,
    { most, inTime: () => clock.elapsed < deadline },
    run.random.stream('sum'),
  );
  if (!summed) return undefined;
  if (stage.name === 'estimating') {
    run.choices.push(
      'These settings allow so few texts that all were added up, so there is no sampling error.',
    );
  }
  return {
    tally: run.newTally().add([summed.endings]),
    basis: 'summed',
    samples: summed.texts,
    stopped: 'exhausted',
  };
}
