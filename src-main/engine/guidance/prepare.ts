import type { Finding } from '../estimation/finding.ts';
import type { Stage } from '../estimation/sampling.ts';
import { guidedRollouts } from '../rollouts/guided.ts';
import { type Guide, UNSTEERED } from '../rollouts/steering.ts';
import type { Run } from '../run.ts';
import { surveyBlindSpot, takeSurvey } from '../survey/budget.ts';
import { Pace } from '../time.ts';
import { abstract } from './abstraction.ts';
import { findGateways } from './gateways.ts';
import { lookAhead } from './look-ahead.ts';
import { Rates } from './rates.ts';

const FIRST_PILOT = 32;
const PILOT = 64;
const MOST_PILOTS = 4;
const PILOT_SHARE = 0.25;
const FIRST_LOOK =
  'This is a first look, taken before any search for routes to the event. Let the audit run on.';

export interface Guidance {
  guide: Guide;
  blindSpot: Finding['blindSpot'];
}

/** Surveys, and fits the sketch to pilots. These choose the guide, so only later rollouts may count. */
export async function prepareGuidance(run: Run, { name, deadline }: Stage): Promise<Guidance> {
  const { question, clock } = run;
  const { tracker } = question;
  const abstraction = abstract(tracker);
  const rates = new Rates(abstraction);
  const rounds = Math.min(MOST_PILOTS, abstraction.cells - 1);
  const pace = new Pace(clock);

  function pilot(round: number, guide: Guide, count: number) {
    run.report('piloting', round / (rounds + 1));
    const random = run.random.stream('pilot', round);
    const observe = rates.observe.bind(rates);
    return pace.time(1, () => guidedRollouts(question, guide, Math.min(count, run.batch), random, observe));
  }

  const tally = run.newTally().add(await pilot(0, UNSTEERED, FIRST_PILOT));
  if (name === 'estimating') run.publish({ tally, basis: 'weighted', blindSpot: () => FIRST_LOOK });

  const secondsPerToken = pace.spent / (tally.moments.count * tracker.length);
  const survey = await takeSurvey(run, deadline, { probability: tally.moments.mean, secondsPerToken });
  const gateways = survey && (await findGateways(survey, tracker, abstraction));
  const fitted = () => lookAhead(tracker, abstraction, rates, gateways);

  // Each pilot is steered by the fit before it, and so reaches states that the last one could not.
  const pilotDeadline = clock.partOfTheWay(deadline, PILOT_SHARE);
  for (let round = 1; round <= rounds && pace.fits(1, pilotDeadline); round++)
    await pilot(round, fitted(), PILOT);
  return { guide: fitted(), blindSpot: surveyBlindSpot(run, survey) };
}
