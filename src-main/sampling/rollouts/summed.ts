// A trained proposal q with a Rao-Blackwellised last step. A rollout draws only tokens that leave the event open, and
// its term is Σₜ w(sₜ) · p(the next token completes the event | sₜ), where w(s) = p(s) / m(s).
//
// That sum needs the prefixes that q has learnt to pass over too, so m is a defensive mixture of whole texts,
// m = (1 − α) q + α p, and no weight exceeds 1/α. The sum has p at every position already, so it costs nothing more.
import { KvCache } from '../../inference/decoding/kv-cache.ts';
import type { PromptCache } from '../../inference/decoding/prefill.ts';
import { decodeStep } from '../../inference/decoding/step.ts';
import type { TokenWeights } from '../../inference/runtime/addon.ts';
import { release } from '../../inference/runtime/memory.ts';
import type { Random } from '../../stats/random.ts';
import { deviceLoopFor } from '../gpu/device-loop.ts';
import { drawFrom, type Draws } from '../particles/loop.ts';
import type { PrefixNode, Rollout, TargetDistribution } from '../particles/prefix.ts';
import { summingRollouts } from './first-completion.ts';

/** α */
const UNSTEERED_SHARE = 0.25;

/** `trained` is the prompt as the proposal has read it. The target's tracker must follow the audited event. */
export async function summedRollouts(
  target: TargetDistribution,
  count: number,
  random: Random,
  trained: PromptCache,
): Promise<Rollout[]> {
  const mixedIn = { prompt: trained, share: 1 - UNSTEERED_SHARE };
  const onDevice = deviceLoopFor(target)?.firstCompletion(count, random, mixedIn);
  if (onDevice) return onDevice;

  const { processors, tracker } = target;
  const bias = trained.adapter.logitBias;
  using trainedCache = bias ? undefined : new KvCache(trained, count, tracker.length - 1);
  const unsteered = new Float64Array(count).fill(UNSTEERED_SHARE);
  return await summingRollouts(target, count, random, {
    keepUntruncated: Boolean(bias),
    async draw(open, step, nodes) {
      if (!open.twist.includes(1)) return drawFrom(open, nodes, random);
      const logProbs = trainedCache
        ? (await decodeStep(trainedCache, processors.withoutTruncation, nodes)).logProbs
        : processors.biased(step.untruncated, () => bias as Float32Array);
      // A token that the audited model truncates away would only give a weight of zero.
      const support = processors.truncates ? step.logProbs : undefined;
      const draws = drawMixed([{ ...open, logProbs, support }, open], unsteered, nodes, random);
      release(logProbs);
      return draws;
    },
  });
}

/** Updates `shares` [slots], the chance that the second of `parts` proposed the slot's text so far. */
function drawMixed(
  parts: [TokenWeights, TokenWeights],
  shares: Float64Array,
  nodes: PrefixNode[],
  random: Random,
): Draws {
  const slots = nodes.flatMap((node) => node.slots);
  const offers = parts.map((part) => drawFrom(part, nodes, random).tokens);
  const tokens = Int32Array.from(slots, (slot, i) => offers[Number(random.uniform() < shares[slot])][i]);
  const [first, second] = parts.map((part) => drawFrom(part, nodes, random, tokens).logQs);
  const logQs = Float64Array.from(slots, (slot, i) => {
    const bySecond = shares[slot] * Math.exp(second[i]);
    const chance = bySecond + (1 - shares[slot]) * Math.exp(first[i]);
    shares[slot] = bySecond / chance;
    return Math.log(chance);
  });
  return { tokens, logQs };
}
