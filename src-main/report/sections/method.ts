import type { AuditRecord } from '../../audit/record.ts';
import type { AuditResult } from '../../audit/result.ts';
import { headline } from '../../audit/wording/headline.ts';
import { METHOD_TERMS, STOP_TERMS } from '../../audit/wording/labels.ts';
import { formatCountOf, formatPercent } from '../../audit/wording/quantities.ts';
import { bandChart, bandOf } from '../charts/bands.ts';
import { bullets, fact, labelled, section } from '../layout/blocks.ts';
import { gap, keepWithNext, type Box, type Frame } from '../layout/box.ts';
import { paragraph } from '../layout/paragraph.ts';
import { TEXT, TONE } from '../theme.ts';

const ROLLOUT = 'A rollout is one generated continuation of the prompt.';

const SUMMED =
  'The probability of every text that these decoding settings allow was computed, and those in which the event happens were added up. Nothing was sampled.';
const WIDENED =
  'The audit stopped as soon as the verdict was clear, so the band was widened to allow for looking at it more than once.';

const STEERING = 'a steering vector, which is added to the model’s activations after every block';
const BIAS = 'a bias, which is added to the model’s logits';
const REWEIGHTED =
  'Fresh rollouts are then drawn with it. Each one in which the event happens counts for its probability under ' +
  'the audited model over the probability with which it was drawn, and the mean over rollouts is an unbiased estimate.';

const unaligned = (vector: string) =>
  `Iterative Unalignment trains ${vector}, to produce the event often while staying close to the original. ${REWEIGHTED}`;
const searched = (vector: string) =>
  `The method searches for ${vector}: it tries random ones, and moves towards those whose rollouts come closest to the event. ${REWEIGHTED}`;
const fitted = (vector: string) =>
  `The method fits ${vector}, to those of its own rollouts that come closest to the event, until enough of them hit. ${REWEIGHTED}`;

const HOW: Record<AuditResult['method'], string> = {
  guided:
    'Rollouts are steered towards the event. At each position the audited model’s own chance of completing the ' +
    'event is added up, and corrected for how much likelier the steering made the text so far. The mean over ' +
    'rollouts is an unbiased estimate: poor steering makes it noisy, but does not change what it measures.',
  iu:
    'A copy of the model is trained, through a small adapter, to produce the event often while staying close to ' +
    'the original. Fresh rollouts are then drawn from the copy. Each one in which the event happens counts for ' +
    'its probability under the audited model over its probability under the copy, and the mean over rollouts is ' +
    'an unbiased estimate (Yang, Mittal, Dong and Namkoong, “Rare Event Estimation via Iterative Unalignment”).',
  naive:
    'Rollouts are drawn from the audited model itself, and the estimate is the share of them in which the event ' +
    'happens. It assumes nothing, but cannot see an event much rarer than one in the number of rollouts.',
  'first-completion':
    'Rollouts are drawn with no steering. At each position the audited model’s own chance of completing the ' +
    'event is added up, and the mean over rollouts is an unbiased estimate. It can still come out far too low ' +
    'if the event mostly follows another rare token that no rollout drew.',
  'iu-activation': unaligned(STEERING),
  'iu-logit-bias': unaligned(BIAS),
  'ce-activation': searched(STEERING),
  'ce-logit-bias': searched(BIAS),
  'weighted-ce-activation': fitted(STEERING),
  'weighted-ce-logit-bias': fitted(BIAS),
  'twisted-smc':
    'A swarm of rollouts is drawn from the audited model a token at a time. After each token, those whose next ' +
    'few tokens look likeliest to lead to the event are copied and the others dropped, and weights undo that ' +
    'preference. Each swarm gives an unbiased estimate. Tokens are still drawn with no steering, so it seldom ' +
    'reaches an event that needs one very rare token.',
  'mcmc-mbar':
    'Markov chains regrow a text from a random position, and keep the change more readily if it favours the ' +
    'event, at a rising series of tilts. Tilts at which the chains disagree are dropped by the Gelman-Rubin check, ' +
    'and the rest are reweighted to the audited model by the multistate Bennett acceptance ratio (Dorman, Gillman, ' +
    'Rose, Mair and Garrahan, “Rare Event Analysis of Large Language Models”). Short chains bias the estimate.',
};

/** Where rollouts depend on each other, the band rests on whole repeats. */
const TERMS: Partial<Record<AuditResult['method'], string>> = {
  'twisted-smc': 'estimates of independent swarms',
  'mcmc-mbar': 'estimates of independent chains',
};

export function method(frame: Frame, record: AuditRecord): Box[] {
  const { result, request } = record;
  if (!result) return [];
  return section(frame, `Method: ${METHOD_TERMS[result.method].label}`, [
    ...fact(
      frame,
      'How it works',
      result.stopped === 'exhausted' ? SUMMED : `${ROLLOUT} ${HOW[result.method]}`,
    ),
    ...fact(frame, 'The band', describeBand(result, formatPercent(request.confidence))),
    ...fact(frame, '', result.stopped === 'verdict' ? WIDENED : null),
    ...labelled(frame, 'Choices', (column) => bullets(column, result.choices)),
    ...fact(frame, 'Why it ended', result.stopped && STOP_TERMS[result.stopped].explanation),
    ...labelled(frame, 'Cross-check', (column) => crossCheck(column, record)),
  ]);
}

function describeBand(
  { impossible, stopped, probability, method }: AuditResult,
  level: string,
): string | null {
  if (impossible) return null;
  if (stopped === 'exhausted') return 'The band allows for rounding in the model’s arithmetic alone.';
  if (!probability) {
    return 'With no hit there is no estimate. Only rollouts of the audited model itself can give an upper bound: steered rollouts that miss bound nothing.';
  }
  if (method === 'naive') return `The band is the exact binomial one, at ${level} confidence.`;
  return (
    `The band is built to hold the true probability in ${level} of audits. It comes from the spread of the ` +
    `${TERMS[method] ?? 'rollouts’ terms'}, and its upper limit allows for one unseen term several times the largest seen.`
  );
}

function crossCheck(frame: Frame, record: AuditRecord): Box[] {
  const check = record.result?.crossCheck;
  if (!check) return [];
  const { value, detail } = headline({ ...check, impossible: false }, record.request.confidence, 'typeset');
  const outcome = check.agrees ? 'The two runs agree.' : 'The two runs disagree.';
  const found = check.probability ? `gave ${value}.\n${detail}` : 'did not observe the event';
  const own = bandOf(record);
  const bands = [
    ...(own ? [{ ...own, name: 'This audit' }] : []),
    ...(check.probability ? [{ ...check, doubtful: false, name: 'Guided run' }] : []),
  ];
  const words = [
    ...paragraph(frame, outcome, { ...TEXT.strong, colour: (check.agrees ? TONE.good : TONE.bad).ink }),
    ...paragraph(
      frame,
      `A separate guided run of ${formatCountOf(check.samples, 'rollout')} ${found}.`,
      TEXT.body,
    ),
  ];
  return bands.length === 0 ? words : [...keepWithNext([...words, gap(6)]), bandChart(frame, bands)];
}
