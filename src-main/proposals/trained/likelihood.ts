import type { Trainable } from '../../inference/runtime/adapter.ts';
import { release } from '../../inference/runtime/memory.ts';
import type { TargetDistribution } from '../../sampling/particles/prefix.ts';
import type { Random } from '../../stats/random.ts';
import { rowOf } from './backpropagation.ts';
import { differentiate, type Loss } from './differentiate.ts';

/** Smaller chances would be subnormal in the products that follow, and slow them many times over. */
const NEGLIGIBLE = 1e-30;

/** The gradient of Σ weights[i] · log q(texts[i]), laid out like the adapter's weights. */
export async function likelihoodGradient(
  target: TargetDistribution,
  adapter: Trainable,
  { texts: batch, weights }: { texts: number[][]; weights: number[] },
  random: Random,
): Promise<Float32Array> {
  const scale = 1 / target.processors.temperature;
  const likelihood: Loss = {
    // At the logits, the gradient of log q(token) is 1 at that token, less q.
    async at(position, backpropagation, first) {
      const { texts, proposal } = position;
      const gradient = new Float32Array(proposal.length);
      texts.forEach(({ slots, depth }, row) => {
        const [into, logQ] = [rowOf(gradient, row, texts), rowOf(proposal, row, texts)];
        const total = scale * slots.reduce((sum, slot) => sum + weights[first + slot], 0);
        for (let token = 0; token < into.length; token++) {
          const expected = total * Math.exp(logQ[token]);
          if (expected > NEGLIGIBLE) into[token] = -expected;
        }
        for (const slot of slots) into[batch[first + slot][depth]] += scale * weights[first + slot];
      });
      await backpropagation.add(position, gradient);
      release(gradient);
    },
  };
  const into = new Float32Array(adapter.weights.length);
  await differentiate(target, adapter, likelihood, { batch, random, into });
  return into;
}
