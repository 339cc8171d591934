// The paper's loss, the batch mean of λ·KL − surrogate, and its gradient.
import type { Surrogate } from '../../events/automaton.ts';
import type { Random } from '../random.ts';
import { pathTo, type Question, type Text } from '../rollouts/text.ts';
import { drawTexts, type Position } from '../rollouts/whole-texts.ts';
import type { Adapter } from '../runtime/adapter.ts';
import { addon } from '../runtime/addon.ts';
import { backpropagate, type RowTrace } from '../runtime/backward.ts';
import { evenParts, slotsFor } from '../runtime/batch-size.ts';
import { type Prompt, readPrompt } from '../runtime/prompt.ts';
import { release } from '../runtime/session.ts';

export interface Objective {
  question: Question;
  surrogate: Surrogate;
  lambda: number;
  batch: number;
}

export interface BatchGradient {
  /** Laid out like the adapter's weights. */
  gradient: Float32Array;
  /** [batch] */
  texts: Text[];
  /** Batch means. */
  kl: number;
  surrogate: number;
}

interface Trace extends RowTrace {
  kl: number;
  term: number;
  /** [width] Where the surrogate has a link: the gradient of this position's term, for one rollout. */
  termGradient?: Float32Array;
}

/** Draws a batch from the adapter, or follows `given`. The batch is taken in parts that fit in memory. */
export async function batchGradient(
  objective: Objective,
  adapter: Adapter,
  random: Random,
  given?: number[][],
): Promise<BatchGradient> {
  const { question, surrogate, batch } = objective;
  const { loaded, tokens, arithmetic } = question.prompt;
  const { length } = question.tracker;
  await loaded.session('bodyBackward', arithmetic);
  const proposal = await readPrompt(loaded, tokens, { adapter, keep: true, arithmetic });
  const result: BatchGradient = {
    gradient: new Float32Array(adapter.weights.length),
    texts: [],
    kl: 0,
    surrogate: 0,
  };

  for (const count of evenParts(batch, slotsFor(loaded.graphs, length, 'training'))) {
    const traces = new Map<Text, Trace>();
    const texts = await drawTexts(question, count, random, {
      proposal,
      given: given?.slice(result.texts.length),
      observe: (position) => tracePosition(objective, position, traces, random),
    });
    for (const text of texts) {
      const path = pathTo(text).map(({ parent }) => traces.get(parent as Text) as Trace);
      const sum = path.reduce((total, { term }) => total + term, 0);
      const { value, slope } = surrogate.link?.(sum) ?? { value: sum / length, slope: 1 / length };
      result.surrogate += value / batch;
      for (const { kl, hiddenGradient, termGradient } of path) {
        result.kl += kl / (batch * length);
        if (termGradient)
          addon.addScaled({ into: hiddenGradient, values: termGradient, scale: -slope / batch });
      }
    }
    await backpropagate(proposal, traces, result.gradient);
    for (const kept of new Set([...traces.values()].map((trace) => trace.kept)))
      release(...Object.values(kept));
    result.texts.push(...texts);
  }
  return result;
}

/**
 * Carries one position's loss back through the output layer at once, so that logits are never held for a whole
 * text. A link's slope is known only when the text ends, so its term goes back apart from the KL.
 */
async function tracePosition(
  { question, surrogate, lambda, batch }: Objective,
  { texts, base, proposal, activations: { hidden, ...kept } }: Position,
  traces: Map<Text, Trace>,
  random: Random,
): Promise<void> {
  const { classOf, classes } = question.tracker.automaton;
  const shares = texts.map(({ slots }) => slots.length / (batch * question.tracker.length));
  const rowOf = <T extends Float32Array | Float64Array>(matrix: T, row: number) =>
    matrix.subarray((row * matrix.length) / texts.length, ((row + 1) * matrix.length) / texts.length) as T;

  const masses = addon.classMasses({ logProbs: proposal, classOf, classes });
  const termSlopes = new Float64Array(masses.length);
  const terms = texts.map(({ state }, row) =>
    surrogate.term(state, rowOf(masses, row), rowOf(termSlopes, row)),
  );

  const gradient = new Float32Array(proposal.length);
  const { temperature } = question.sampler;
  async function carryBack(klWeight: number, slopes: Float64Array) {
    const klWeights = Float64Array.from(shares, (share) => klWeight * share);
    const kl = addon.objectiveGradient({
      proposal,
      base,
      classOf,
      classes,
      masses,
      slopes,
      klWeights,
      temperature,
      gradient,
    });
    return { kl, atHidden: await throughHead(question.prompt, hidden, gradient, random) };
  }
  const lossSlopes = termSlopes.map((slope, i) =>
    surrogate.link ? 0 : -slope * shares[Math.floor(i / classes)],
  );
  const loss = await carryBack(lambda, lossSlopes);
  const linked = surrogate.link && (await carryBack(0, termSlopes));
  release(gradient);

  texts.forEach((text, index) => {
    traces.set(text, {
      kept,
      index,
      kl: loss.kl[index],
      term: terms[index],
      hiddenGradient: rowOf(loss.atHidden, index),
      termGradient: linked && rowOf(linked.atHidden, index),
    });
  });
}

/** Nearly all of the gradient at the logits lies in a few thousand tokens, and a sample stands in for the rest. */
const TOKENS_CARRIED_BACK = 2048;

/** [rows, vocabulary] → [rows, width] */
function throughHead(
  { loaded, arithmetic }: Prompt,
  hidden: Float32Array,
  matrix: Float32Array,
  random: Random,
) {
  if (arithmetic === 'fp32') return loaded.hiddenGradient(hidden, matrix);
  const sample = { columns: loaded.vocabulary, count: TOKENS_CARRIED_BACK, uniform: random.uniform() };
  const { chosen, values } = addon.thinColumns({ matrix, ...sample });
  return loaded.hiddenGradient(hidden, values, chosen);
}
