// The ways from a gradient at the logits to that of a proposal's weights. It is taken after the logits
// processors have adjusted them, which is where a logit bias is added.
import { backpropagate, type RowTrace } from '../../inference/decoding/backward.ts';
import type { PromptCache } from '../../inference/decoding/prefill.ts';
import { addon } from '../../inference/runtime/addon.ts';
import { release } from '../../inference/runtime/memory.ts';
import { pathTo, type PrefixNode } from '../../sampling/particles/prefix.ts';
import type { Position } from '../../sampling/rollouts/whole-texts.ts';
import type { Random } from '../../stats/random.ts';

/** Serves one batch. It takes each position's `atLogits` [texts, vocabulary] at once, and may change it. */
export interface Backpropagation {
  add(position: Position, atLogits: Float32Array): Promise<void> | void;
  /** After `add`: a gradient for one rollout of each text, whose factor is known only when the rollout ends. */
  defer(position: Position, atLogits: Float32Array): Promise<void> | void;
  /** `texts` [slots] are the rollouts' ends. */
  finish(texts: PrefixNode[], factorOf: (text: PrefixNode) => number): Promise<void> | void;
}

/** It adds to `into`, which is laid out like the proposal's weights. */
export function backpropagationFor(
  proposal: PromptCache,
  into: Float32Array,
  random: Random,
): Backpropagation {
  return proposal.adapter.logitBias ? toLogitBias(into) : throughBody(proposal, into, random);
}

/** One text's part of a matrix [texts, …]. */
export function rowOf<T extends Float32Array | Float64Array>(matrix: T, row: number, texts: PrefixNode[]): T {
  const size = matrix.length / texts.length;
  return matrix.subarray(row * size, (row + 1) * size) as T;
}

function toLogitBias(into: Float32Array): Backpropagation {
  /** [slots][vocabulary] */
  const deferred: Float32Array[] = [];
  return {
    add({ texts }, atLogits) {
      texts.forEach((_, row) => addon.addScaled({ into, values: rowOf(atLogits, row, texts), scale: 1 }));
    },
    defer({ texts }, atLogits) {
      texts.forEach(({ slots }, row) => {
        for (const slot of slots) {
          deferred[slot] ??= new Float32Array(into.length);
          addon.addScaled({ into: deferred[slot], values: rowOf(atLogits, row, texts), scale: 1 });
        }
      });
    },
    finish(texts, factorOf) {
      deferred.forEach((values, slot) => addon.addScaled({ into, values, scale: factorOf(texts[slot]) }));
      release(...deferred);
    },
  };
}

function throughBody(proposal: PromptCache, into: Float32Array, random: Random): Backpropagation {
  const traces = new Map<PrefixNode, RowTrace>();
  /** [width] */
  const deferred = new Map<PrefixNode | null, Float32Array>();
  return {
    async add({ texts, activations: { hidden, ...kept }, backward }, atLogits) {
      backward(atLogits);
      const atHidden = await throughHead(proposal, hidden, atLogits, random);
      texts.forEach((text, index) =>
        traces.set(text, { kept, index, hiddenGradient: rowOf(atHidden, index, texts) }),
      );
    },
    async defer({ texts, activations, backward }, atLogits) {
      backward(atLogits);
      const atHidden = await throughHead(proposal, activations.hidden, atLogits, random);
      texts.forEach((text, row) => deferred.set(text, rowOf(atHidden, row, texts)));
    },
    async finish(texts, factorOf) {
      for (const text of texts) {
        for (const { parent } of pathTo(text)) {
          const values = deferred.get(parent);
          const { hiddenGradient } = traces.get(parent as PrefixNode) as RowTrace;
          if (values) addon.addScaled({ into: hiddenGradient, values, scale: factorOf(text) });
        }
      }
      await backpropagate(proposal, traces, into);
      for (const kept of new Set([...traces.values()].map((trace) => trace.kept)))
        release(...Object.values(kept));
    },
  };
}

/** Nearly all of the gradient at the logits lies in a few thousand tokens, and a sample stands in for the rest. */
const TOKENS_CARRIED_BACK = 2048;

/** [rows, vocabulary] → [rows, width] */
function throughHead(
  { loaded, dtype }: PromptCache,
  hidden: Float32Array,
  matrix: Float32Array,
  random: Random,
) {
  if (dtype === 'fp32') return loaded.hiddenGradient(hidden, matrix);
  const sample = { columns: loaded.vocabulary, count: TOKENS_CARRIED_BACK, uniform: random.uniform() };
  const { chosen, values } = addon.thinColumns({ matrix, ...sample });
  return loaded.hiddenGradient(hidden, values, chosen);
}
