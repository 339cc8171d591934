// A training batch on a GPU: one run draws the texts, and a few more take the objective's gradient on them.
import type { Surrogate } from '../../events/automaton.ts';
import { gradientName, type ModelGraphs } from '../../inference/architectures/model-graphs.ts';
import { type PromptCache, prefill } from '../../inference/decoding/prefill.ts';
import { ancestorsOf, depthFirst } from '../../inference/decoding/tree.ts';
import { slice, type Trainable } from '../../inference/runtime/adapter.ts';
import { addon, type Divergence } from '../../inference/runtime/addon.ts';
import { evenParts, slotsFor } from '../../inference/runtime/batch-size.ts';
import { scalar } from '../../inference/runtime/gpu-session.ts';
import { endToEnd } from '../../inference/runtime/micro-batches.ts';
import { emptyKvFeeds, type Row, rowFeeds } from '../../inference/runtime/rows.ts';
import { release } from '../../inference/runtime/memory.ts';
import { tensor } from '../../inference/runtime/session.ts';
import { filledUp } from '../../sampling/gpu/classes.ts';
import type { Decoded } from '../../sampling/gpu/decode-loop.ts';
import { deviceLoopFor } from '../../sampling/gpu/device-loop.ts';
import { pathTo, type TargetDistribution, type PrefixNode } from '../../sampling/particles/prefix.ts';
import type { Random } from '../../stats/random.ts';

export interface GpuLoss {
  surrogate: Surrogate;
  divergence: Divergence;
  lambda: number;
  /** The number of rollouts that the loss is a mean over. */
  batch: number;
  /** From the sum of a text's terms to its surrogate. */
  link(sum: number): { value: number; slope: number };
}

/** A position of the batch, as a row that follows the prompt's. */
interface Scored extends Row {
  /** The share of the batch's positions that it stands for. */
  share: number;
  /** [classes] The proposal's masses, and the derivative of the position's term by them. */
  masses: Float64Array;
  slopes: Float64Array;
  /** The loss's derivative by that term. */
  factor: number;
  /** The terms up to and including this one. */
  sum: number;
  /** [width] */
  baseHidden: Float32Array;
}

const ORDERS: Record<Divergence, number> = { kl: 0, 'reverse-kl': 1, 'chi-squared': 2 };

/** As `differentiate`. → the texts, and the batch means of the KL and of the surrogate, unless declined */
export async function differentiateOnGpu(
  target: TargetDistribution,
  adapter: Trainable,
  loss: GpuLoss,
  { batch, random, into }: { batch: number | number[][]; random: Random; into: Float32Array },
): Promise<{ texts: PrefixNode[]; kl: number; surrogate: number } | undefined> {
  const device = adapter.logitBias ? undefined : deviceLoopFor(target);
  const drawTexts = device?.forTraining();
  if (!device || !drawTexts) return undefined;
  const { loaded, tokens } = target.prompt;
  const [total, given] = typeof batch === 'number' ? [batch] : [batch.length, batch];
  const proposal = await prefill(loaded, tokens, { adapter });
  const found = { texts: [] as PrefixNode[], kl: 0, surrogate: 0 };

  for (const count of evenParts(total, slotsFor(loaded, target.tracker.length, 'rollouts'))) {
    const job = { proposal, given: given?.slice(found.texts.length), toTheEnd: true };
    const { texts, drawn } = await drawTexts(count, random, job);
    const { rows, surrogate } = score(target, loss, drawn, texts);
    let first = 0;
    for (const size of evenParts(rows.length, rowsPerRun(loaded.graphs, loaded.vocabulary))) {
      const own = rows.slice(first, (first += size));
      const kls = await loaded.microBatches.map(`objective/${tokens.length}`, own, (part) =>
        descend(target, { ...proposal, feeds: { ...proposal.feeds, ...device.feeds } }, loss, part, into),
      );
      found.kl += kls.reduce((a, b) => a + b);
    }
    found.texts.push(...texts);
    found.surrogate += surrogate;
  }
  return found;
}

/** A run holds about a dozen copies of a row's logits and five of its activations, within 4 GiB. */
function rowsPerRun({ kept }: ModelGraphs, vocabulary: number): number {
  const floats = 12 * vocabulary + 5 * [...kept.values()].reduce((a, b) => a + b);
  return Math.max(1, Math.min(512, Math.floor(2 ** 30 / floats)));
}

/** The host's part: the surrogate and its slopes. → every position of the texts, depth first */
function score(
  { prompt: { tokens }, tracker }: TargetDistribution,
  loss: GpuLoss,
  drawn: Decoded,
  texts: PrefixNode[],
) {
  const { automaton, eventClass, length } = tracker;
  const beforeLast = tokens
    .slice(0, -1)
    .reduce<Row | null>((parent, token, i) => ({ token, depth: i + 1, parent }), null);
  const scored = new Map<PrefixNode | null, Scored>();

  function scoreAfter(text: PrefixNode): Scored {
    const parent = scored.get(text.parent);
    const masses = new Float64Array(automaton.classes);
    drawn.masses(text).forEach((mass, tokenClass) => (masses[eventClass[tokenClass]] += mass));
    const slopes = new Float64Array(masses.length);
    return {
      token: parent ? text.token : tokens[tokens.length - 1],
      depth: tokens.length + text.depth,
      parent: parent ?? beforeLast,
      share: text.slots.length / (loss.batch * length),
      masses,
      slopes,
      factor: 0,
      sum: (parent?.sum ?? 0) + loss.surrogate.term(text.state, masses, slopes),
      baseHidden: drawn.hidden(text),
    };
  }

  let surrogate = 0;
  for (const text of texts) {
    const path = pathTo(text).map(({ parent }) => {
      if (!scored.has(parent)) scored.set(parent, scoreAfter(parent as PrefixNode));
      return scored.get(parent) as Scored;
    });
    const { value, slope } = loss.link(path[path.length - 1].sum);
    for (const row of path) row.factor -= slope / loss.batch;
    surrogate += value / loss.batch;
  }
  return { rows: depthFirst([...scored.values()], beforeLast), surrogate };
}

/** Adds these rows' part of the gradient to `into`. → their part of the KL */
async function descend(
  { tracker }: TargetDistribution,
  { loaded, adapter, feeds }: PromptCache,
  { lambda, divergence }: GpuLoss,
  rows: Scored[],
  into: Float32Array,
): Promise<number> {
  const { classOf } = tracker.automaton;
  const table = (row: (scored: Scored) => Iterable<number>) =>
    filledUp(
      rows.map((scored) => [...row(scored)]),
      0,
      Float32Array,
    );
  const outputs = await loaded.runOnGpu(
    'objective',
    {
      ...feeds,
      ...emptyKvFeeds(loaded),
      ...rowFeeds([...ancestorsOf(rows[0]), ...rows], 0),
      'objective.order': scalar(ORDERS[divergence]),
      'objective.classOf': tensor(classOf, classOf.length),
      'objective.weights': table(({ share }) => [lambda * share]),
      'objective.pulls': table(({ masses, slopes, factor }) =>
        masses.map((mass, i) => factor * slopes[i] * mass),
      ),
      'objective.logMasses': table(({ masses }) => masses.map((mass) => (mass ? Math.log(mass) : 0))),
      'objective.baseHidden': tensor(
        endToEnd(rows.map(({ baseHidden }) => baseHidden)),
        rows.length,
        loaded.graphs.width,
      ),
    },
    { outputs: ['kl', ...adapter.matrices.map(({ name }) => gradientName(name))] },
  );
  for (const matrix of adapter.matrices) {
    const values = outputs[gradientName(matrix.name)];
    addon.addScaled({ into: slice(into, matrix), values, scale: 1 });
    release(values);
  }
  return rows.reduce((sum, { share }, row) => sum + share * outputs.kl[row], 0);
}
