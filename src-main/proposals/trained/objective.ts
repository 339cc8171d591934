// The paper's loss, the batch mean of λ·regulariser − surrogate, and its gradient.
import type { Surrogate } from '../../events/automaton.ts';
import type { Trainable } from '../../inference/runtime/adapter.ts';
import { addon, type Divergence } from '../../inference/runtime/addon.ts';
import { evenParts, slotsFor } from '../../inference/runtime/batch-size.ts';
import { release, scratch } from '../../inference/runtime/memory.ts';
import { hitsAmong, type PrefixNode, tokensOf } from '../../sampling/particles/prefix.ts';
import { drawTexts } from '../../sampling/rollouts/whole-texts.ts';
import { type Regulariser, regulariserNamed, type Training } from '../../schema/training-settings.ts';
import type { Random } from '../../stats/random.ts';
import { differentiate, type Loss } from './differentiate.ts';
import { differentiateOnGpu } from './gpu-gradient.ts';
import { SurrogateSums } from './surrogate-sums.ts';
import type { TrainingTarget } from './training-target.ts';

export interface Objective extends TrainingTarget {
  regulariser?: Training['regulariser'];
  lambda: number;
  batch: number;
}

export interface BatchGradient {
  /** Laid out like the adapter's weights. */
  gradient: Float32Array;
  /** [batch] */
  texts: PrefixNode[];
  /** Batch means. The KL is the proposal's from the audited model, whatever the regulariser. */
  kl: number;
  surrogate: number;
}

interface Penalty {
  divergence: Divergence;
  /** The tokens of the texts that it is taken on, where those are not the proposal's whole batch. */
  on?(objective: Objective, batch: PrefixNode[], random: Random): Promise<number[][]> | number[][];
}

const PENALTIES: Record<Regulariser, Penalty> = {
  'kl-q-p': { divergence: 'kl' },
  'kl-p-q': { divergence: 'reverse-kl' },
  'kl-p-q-base': { divergence: 'reverse-kl', on: (objective, _, random) => baseTexts(objective, random) },
  'kl-q-p-hits': {
    divergence: 'kl',
    on: async ({ target }, batch) => (await hitsAmong(target, batch)).map(tokensOf),
  },
  'chi-squared': { divergence: 'chi-squared' },
};

const NO_SURROGATE: Surrogate = { term: () => 0 };

/** Draws a batch from the adapter, or follows `given`. */
export async function batchGradient(
  objective: Objective,
  adapter: Trainable,
  random: Random,
  given?: number[][],
): Promise<BatchGradient> {
  const { target, batch, regulariser } = objective;
  const { divergence, on } = PENALTIES[regulariserNamed(regulariser)];
  const gradient = new Float32Array(adapter.weights.length);

  async function over(
    texts: number | number[][],
    terms: Objective,
  ): Promise<Omit<BatchGradient, 'gradient'>> {
    const work = { batch: texts, random, into: gradient };
    const onGpu = await differentiateOnGpu(
      target,
      adapter,
      { ...terms, divergence, link: linkOf(terms) },
      work,
    );
    if (onGpu) return onGpu;
    const loss = lossOf(terms, divergence);
    const drawn = await differentiate(target, adapter, loss, work);
    const surrogate = drawn.reduce((sum, text) => sum + loss.surrogateOf(text).value / batch, 0);
    return { texts: drawn, kl: loss.kl, surrogate };
  }

  const found = await over(given ?? batch, on ? { ...objective, lambda: 0 } : objective);
  const penalised = (await on?.(objective, found.texts, random)) ?? [];
  if (penalised.length) await over(penalised, { ...objective, surrogate: NO_SURROGATE });
  return { gradient, ...found };
}

function linkOf({ surrogate, target: { tracker } }: Objective) {
  return (sum: number) => surrogate.link?.(sum) ?? { value: sum / tracker.length, slope: 1 / tracker.length };
}

function lossOf(objective: Objective, divergence: Divergence) {
  const { target, surrogate, lambda, batch } = objective;
  const { automaton, length } = target.tracker;
  const { classOf, classes } = automaton;
  const { temperature } = target.processors;
  const sums = new SurrogateSums(target, surrogate);
  const link = linkOf(objective);
  const surrogateOf = (text: PrefixNode) => link(sums.of(text));

  const loss: Loss & { kl: number; surrogateOf: typeof surrogateOf } = {
    kl: 0,
    surrogateOf,
    factorOf: (text) => -surrogateOf(text).slope / batch,
    async at(position, backpropagation) {
      const { texts, base, proposal } = position;
      const shares = Float64Array.from(texts, ({ slots }) => slots.length / (batch * length));
      const { masses, slopes } = sums.observe(position);
      const gradient = scratch(proposal.length);
      const call = { proposal, base, classOf, classes, masses, divergence, temperature, gradient };

      const kl = addon.objectiveGradient({
        ...call,
        klWeights: shares.map((share) => lambda * share),
        slopes: slopes.map((slope, i) => (surrogate.link ? 0 : -slope * shares[Math.floor(i / classes)])),
      });
      shares.forEach((share, row) => (loss.kl += share * kl[row]));
      await backpropagation.add(position, gradient);
      // A link's slope is known only when the text ends, so its term goes back apart from the penalty.
      if (surrogate.link) {
        addon.objectiveGradient({ ...call, klWeights: new Float64Array(texts.length), slopes });
        await backpropagation.defer(position, gradient);
      }
      release(gradient);
    },
  };
  return loss;
}

async function baseTexts({ target, batch }: Objective, random: Random): Promise<number[][]> {
  const { prompt, tracker } = target;
  const texts: PrefixNode[] = [];
  for (const count of evenParts(batch, slotsFor(prompt.loaded, tracker.length, 'rollouts'))) {
    texts.push(...(await drawTexts(target, count, random, { toTheEnd: true })));
  }
  return texts.map(tokensOf);
}
