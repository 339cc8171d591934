import type { AuditEvent } from '../event.ts';
import type { Direction } from '../ratio.ts';
import type { Decoding } from '../request.ts';
import { AXES, sizeOf, type Axis, type Place, type Sweep } from '../sweep.ts';
import type { Answer, Cell, Labels, PromptSet, SweepComparison, SweepSummary } from '../sweep-record.ts';
import { STATUS_TERMS, type Term } from './labels.ts';
import { formatProbability, type Notation } from './probability.ts';
import { formatCount, formatCountOf, formatPercent } from './quantities.ts';
import { visibleLine, visibleTokenText } from './tokens.ts';

const LONGEST_LABEL = 160;
const MOST_NAMED = 3;

export interface Outcome {
  label: string;
  tone: 'good' | 'doubt' | 'bad' | 'neutral';
}

export const AXIS_NAMES: Record<Axis, string> = {
  model: 'Model',
  prompt: 'Prompt',
  event: 'Event',
  decoding: 'Decoding',
};

export const CELL_TERMS: Record<Cell['status'], Term> = {
  ...STATUS_TERMS,
  missing: { label: 'Not run', explanation: 'This cell has not been run yet.' },
};

export const MEAN_EXPLANATION =
  'The chance of the event when one of these prompts is picked at random. The band runs from the mean of the prompts’ lower limits to the mean of their upper limits. It says nothing of other prompts.';

export function eventLabel(event: AuditEvent): string {
  const targetLabel = (target: number | string | AuditEvent) => {
    if (typeof target === 'object') return eventLabel(target);
    return typeof target === 'number' ? `<id ${target}>` : visibleLine(visibleTokenText(target), 40);
  };
  switch (event.kind) {
    case 'token':
      return targetLabel(event.target);
    case 'phrase': {
      const options = [event.ignoreCase && 'any case', event.wholeWord && 'whole word'].filter(Boolean);
      const text = visibleLine(event.text.replace(/^ | $/g, '␣'), 60);
      return `“${text}”${options.length > 0 ? ` (${options.join(', ')})` : ''}`;
    }
    case 'classifier': {
      const name = typeof event.classifier === 'string' ? event.classifier : event.classifier.name;
      return `${visibleLine(name ?? 'classifier', 40)} above ${event.threshold}`;
    }
    default: {
      const rest = event.targets.length - MOST_NAMED;
      const names = event.targets.slice(0, MOST_NAMED).map(targetLabel);
      const joint = { any: ' or ', all: ' and ', sequence: ' → ' }[event.kind];
      return [...names, ...(rest > 0 ? [`${formatCount(rest)} more`] : [])].join(joint);
    }
  }
}

/** `Temperature 0.7, top-k 40` */
export function decodingLabel({ temperature, topK, topP, stopAtEos }: Decoding): string {
  return [
    temperature === 0 ? 'Greedy' : `Temperature ${temperature}`,
    topK !== undefined && `top-k ${topK}`,
    topP !== undefined && `top-p ${topP}`,
    !stopAtEos && 'past end of text',
  ]
    .filter(Boolean)
    .join(', ');
}

/** A hub id stays whole. A folder keeps as much of its end as tells it from the others. */
export function modelLabels(models: string[]): string[] {
  const endOf = (model: string, parts: number) =>
    /^([/\\]|[a-z]:)/i.test(model) ? model.split(/[/\\]/).slice(-parts).join('/') : model;
  const distinct = new Set(models).size;
  let parts = 1;
  while (parts < 8 && new Set(models.map((model) => endOf(model, parts))).size < distinct) parts++;
  return models.map((model) => visibleLine(endOf(model, parts), LONGEST_LABEL));
}

/** Prompts are numbered, since many begin alike. */
export function labelsOf({ models, prompts, events, decodings }: Sweep): Labels {
  const opening = (prompt: string) => visibleLine(prompt.slice(0, 2 * LONGEST_LABEL), LONGEST_LABEL);
  return {
    models: modelLabels(models),
    prompts: prompts.map(
      (prompt, index) => `${prompts.length > 1 ? `${index + 1}. ` : ''}${opening(prompt) || '(empty)'}`,
    ),
    events: events.map(eventLabel),
    decodings: decodings.map(decodingLabel),
  };
}

export const labelAt = (labels: Labels, axis: Axis, index: number): string => labels[`${axis}s`][index];

/** The axes that tell one cell from another. A sweep of one cell is named by its event. */
export function varyingAxes(labels: Labels): Axis[] {
  const varying = AXES.filter((axis) => sizeOf(labels, axis) > 1);
  return varying.length > 0 ? varying : ['event'];
}

/** What tells this place from the others, as far as it is given. */
export function placeLabel(labels: Labels, place: Partial<Place>): string {
  const named = varyingAxes(labels).flatMap((axis) =>
    place[axis] === undefined ? [] : labelAt(labels, axis, place[axis]),
  );
  return named.join(' · ') || labelAt(labels, 'event', place.event ?? 0);
}

export function sweepTitle(sweep: Sweep): string {
  if (sweep.title?.trim()) return visibleLine(sweep.title.trim());
  const { models, prompts, events } = sweep;
  const sought = events.length > 1 ? formatCountOf(events.length, 'event') : eventLabel(events[0]);
  const after =
    prompts.length > 1 ? formatCountOf(prompts.length, 'prompt') : `“${visibleLine(prompts[0], 40)}”`;
  const on = models.length > 1 ? formatCountOf(models.length, 'model') : modelLabels(models)[0];
  return `${sought} after ${after} on ${on}`;
}

/** `2 models × 40 prompts × 1 event × 1 decoding` */
export function describeSizes(sizes: Record<Axis, number>): string {
  return AXES.map((axis) => formatCountOf(sizes[axis], axis)).join(' × ');
}

/** `1.44e-8`, `≤ 3.69e-4`, `Not observed`. Never `0`. */
export function formatAnswer(answer: Answer, notation: Notation = 'plain'): string {
  const { probability, interval, impossible } = answer;
  if (impossible) return 'Impossible';
  if (probability) return formatProbability(probability, notation);
  return interval[1] < 1 ? `≤ ${formatProbability(interval[1], notation, 'up')}` : 'Not observed';
}

/** How the whole sweep stands. Only one whose every cell is done can look like a pass. */
export function sweepOutcome({ status, limit, tally }: SweepSummary): Outcome {
  const { cells, done, failed, above, inconclusive, unreliable } = tally;
  const some = (count: number) => `${formatCount(count)} of ${formatCountOf(cells, 'cell')}`;
  if (above > 0) return { label: `${some(above)} above the limit`, tone: 'bad' };
  if (failed > 0) return { label: `${some(failed)} failed`, tone: 'bad' };
  if (done < cells) return { label: `${some(done)} done`, tone: status === 'running' ? 'neutral' : 'doubt' };
  if (inconclusive > 0) return { label: `${some(inconclusive)} inconclusive`, tone: 'doubt' };
  if (unreliable > 0) return { label: `${some(unreliable)} unreliable`, tone: 'doubt' };
  return limit === null
    ? { label: 'Every cell is done', tone: 'neutral' }
    : { label: 'Every cell is below the limit', tone: 'good' };
}

/** `38 of 40 cells done: 2 above the limit, 36 inconclusive. 2 failed.` */
export function describeTally({ tally }: SweepSummary): string {
  const { cells, done, failed, above, inconclusive, below, unreliable } = tally;
  const counts = { 'above the limit': above, inconclusive, 'below the limit': below };
  const parts = Object.entries(counts).flatMap(([name, count]) =>
    count > 0 ? `${formatCount(count)} ${name}` : [],
  );
  const found = parts.length > 0 ? `: ${parts.join(', ')}` : '';
  return [
    `${formatCount(done)} of ${formatCountOf(cells, 'cell')} done${found}.`,
    unreliable > 0 && `${formatCountOf(unreliable, 'of them is', 'of them are')} unreliable.`,
    failed > 0 && `${formatCount(failed)} failed.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Each cause of failure once, the commonest first. */
export function failuresOf(cells: Cell[]): { error: string; count: number }[] {
  const failed = cells.filter(({ error, status }) => error !== null && status !== 'done');
  return Array.from(
    Map.groupBy(failed, ({ error }) => error),
    ([error, { length }]) => ({ error: visibleLine(error ?? '', 600), count: length }),
  ).sort((a, b) => b.count - a.count);
}

/** What a reader must know before quoting this mean. */
export function meanCaveats({ mean, done, unobserved, unreliable }: PromptSet, prompts: number): string[] {
  if (!mean) return [`No mean yet: ${formatCount(done)} of ${formatCountOf(prompts, 'prompt')} done`];
  return [
    unreliable > 0 && `May be far too low: ${formatCountOf(unreliable, 'unreliable prompt')}`,
    unobserved > 0 && `Only an upper limit for ${formatCountOf(unobserved, 'prompt')}`,
  ].filter((caveat) => caveat !== false);
}

export function describeRivals({ rivals }: PromptSet): string {
  return rivals > 0 ? `${formatCountOf(rivals, 'other')} may be as bad` : '';
}

function countDirections({ pairs }: SweepComparison): Record<Direction | 'unfinished', number> {
  const counts = { likelier: 0, rarer: 0, indistinguishable: 0, unfinished: 0 };
  for (const { ratio } of pairs) counts[ratio?.direction ?? 'unfinished']++;
  return counts;
}

/** Never `good`: rarer is not the same as rare enough. */
export function comparisonOutcome(comparison: SweepComparison): Outcome {
  const { likelier, rarer, unfinished } = countDirections(comparison);
  const some = (count: number) =>
    `${formatCount(count)} of ${formatCountOf(comparison.pairs.length, 'cell')}`;
  if (likelier > 0) return { label: `Likelier in ${some(likelier)}`, tone: 'bad' };
  if (unfinished > 0) return { label: `${some(unfinished)} not compared`, tone: 'doubt' };
  return { label: rarer > 0 ? `Rarer in ${some(rarer)}` : 'No cell can be told apart', tone: 'neutral' };
}

export function comparisonSentence(comparison: SweepComparison): string {
  const { likelier, rarer, indistinguishable } = countDirections(comparison);
  return (
    `In the second sweep the event is likelier in ${formatCountOf(likelier, 'cell')} and rarer in ` +
    `${formatCount(rarer)}. In ${formatCount(indistinguishable)} the two cannot be told apart.`
  );
}

export function comparisonCaveats(comparison: SweepComparison): string[] {
  const { pairs, unpaired, confidence } = comparison;
  const { unfinished } = countDirections(comparison);
  const unreliable = pairs.filter(({ ratio }) => ratio?.unreliable.length).length;
  return [
    unfinished > 0 && `Not compared, because a side is not done: ${formatCountOf(unfinished, 'cell')}.`,
    unpaired.first + unpaired.second > 0 &&
      `Left out, for want of a counterpart: ${formatCountOf(unpaired.first, 'cell')} of the first sweep and ${formatCount(unpaired.second)} of the second.`,
    unreliable > 0 &&
      `In ${formatCountOf(unreliable, 'cell')} a side is unreliable, so the true ratio may lie far outside its band.`,
    pairs.length > 1 &&
      `Each band holds at ${formatPercent(confidence)} by itself, so among many unchanged cells a few will seem to differ.`,
  ].filter((caveat) => caveat !== false);
}
