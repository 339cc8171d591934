// Importance sampling of whole texts, as in the paper: a text is drawn from q to its end and then tested. Its term is
// 1[hit] · p(text) / q(text), whose mean is the event's probability. With q = p this is plain Monte Carlo.
import { KvCache } from '../../inference/decoding/kv-cache.ts';
import type { PromptCache } from '../../inference/decoding/prefill.ts';
import type { Backward } from '../../inference/decoding/processor.ts';
import { decodeStep } from '../../inference/decoding/step.ts';
import { release } from '../../inference/runtime/memory.ts';
import type { Outputs } from '../../inference/runtime/session.ts';
import type { Random } from '../../stats/random.ts';
import { deviceLoopFor } from '../gpu/device-loop.ts';
import { type Finishing, finishTexts } from '../particles/finish.ts';
import { drawFrom, type Draws, type Proposal, rollOut, untwisted } from '../particles/loop.ts';
import {
  rootNode,
  hitsAmong,
  type TargetDistribution,
  type Rollout,
  type PrefixNode,
} from '../particles/prefix.ts';
import { scoreTexts } from '../particles/scoring.ts';

/** One position of a batch. The log-probabilities are [texts, vocabulary]. */
export interface Position {
  texts: PrefixNode[];
  /** The audited model's and the proposal's, untruncated. */
  base: Float32Array;
  proposal: Float32Array;
  /** The audited model's, truncated. */
  deployed: Float32Array;
  /** The proposal's `hidden` [texts, width], and what the backward pass needs. */
  activations: Outputs;
  /** Through the proposal's logits processors. */
  backward: Backward;
}

export interface TextOptions extends Finishing {
  /** The prompt as the proposal has read it. If absent, the audited model proposes. */
  proposal?: PromptCache;
  /** In place of `proposal`, one for each rollout. From the audited model's log-probabilities to theirs. */
  proposeEach?(texts: PrefixNode[], base: Float32Array): Promise<Float32Array> | Float32Array;
  /** The audited model's, for a caller that wants the texts' keys and values afterwards. */
  kvCache?: KvCache;
  /** Sees every position. By default, rollouts that are observed go on to their end. */
  observe?(position: Position): Promise<void> | void;
}

/** → [count] each rollout's text */
export async function drawTexts(
  target: TargetDistribution,
  count: number,
  random: Random,
  options: TextOptions = {},
): Promise<PrefixNode[]> {
  const onDevice = deviceLoopFor(target)?.texts(count, random, options);
  if (onDevice) return onDevice;

  const { prompt, processors, tracker } = target;
  const { proposal, proposeEach, given, kvCache, observe, toTheEnd = Boolean(observe) } = options;
  using ownCache = kvCache ? undefined : new KvCache(prompt, count, tracker.length - 1);
  const bias = proposal?.adapter.logitBias;
  using proposalCache = proposal && !bias ? new KvCache(proposal, count, tracker.length - 1) : undefined;
  const start = rootNode(tracker, count);
  // Rollouts that have proposals of their own never share a text.
  const starts = proposeEach ? start.slots.map((slot) => ({ ...start, slots: [slot] })) : [start];

  const propose: Proposal = async (step, texts) => {
    const keepActivations = Boolean(observe);
    const adapted =
      proposalCache &&
      (await decodeStep(proposalCache, processors.withoutTruncation, texts, { keepActivations }));
    const own =
      adapted?.logProbs ??
      (await proposeEach?.(texts, step.untruncated)) ??
      (bias && processors.biased(step.untruncated, () => bias));
    await observe?.({
      texts,
      base: step.untruncated,
      proposal: own ?? step.untruncated,
      deployed: step.logProbs,
      activations: (adapted ?? step).activations,
      backward: (adapted ?? step).backward,
    });

    const logProbs = own ?? step.logProbs;
    // A token that the audited model truncates away would only give a weight of zero.
    const support = processors.truncates ? step.logProbs : undefined;
    const draws = given
      ? follow(given, texts, logProbs)
      : drawFrom({ ...untwisted(tracker, logProbs), support }, texts, random);
    if (own) release(own);
    return draws;
  };
  const keepUntruncated = Boolean(observe ?? proposeEach ?? bias);
  return await finishTexts(tracker, count, { toTheEnd, given }, (select) =>
    rollOut(target, (kvCache ?? ownCache) as KvCache, starts, { proposal: propose, select, keepUntruncated }),
  );
}

/** The paper's terms: a hit counts with the weight of its whole text. */
export async function weightedRollouts(
  target: TargetDistribution,
  count: number,
  random: Random,
  proposal?: PromptCache,
) {
  const { processors } = target;
  // Under truncation, and for a bias on its logits, the proposal needs the audited model at every step.
  if (proposal && !proposal.adapter.logitBias && !processors.truncates && !deviceLoopFor(target))
    return weighingHitsAlone(target, count, random, proposal);
  const texts = await drawTexts(target, count, random, { proposal });
  const hits = new Set(await hitsAmong(target, texts));
  return texts.map((text): Rollout =>
    hits.has(text) ? [{ text, amount: proposal ? Math.exp(text.logWeight) : 1 }] : [],
  );
}

/** A miss counts for nothing whatever its weight, so the audited model reads only the hits. */
async function weighingHitsAlone(
  target: TargetDistribution,
  count: number,
  random: Random,
  proposal: PromptCache,
) {
  const proposed = await drawTexts({ ...target, prompt: proposal }, count, random);
  const hits = await hitsAmong(target, proposed);
  const scored = await scoreTexts(target, hits);
  return proposed.map((drawn): Rollout => {
    const text = scored.get(drawn);
    return text ? [{ text, amount: Math.exp(text.logWeight) }] : [];
  });
}

/** Training reads given texts through the loop, since it needs the activations of each position. */
function follow(given: number[][], texts: PrefixNode[], logProbs: Float32Array): Draws {
  const vocabulary = logProbs.length / texts.length;
  const chosen = texts.flatMap(({ slots, depth }, row) =>
    slots.map((slot) => ({ row, token: given[slot][depth] })),
  );
  return {
    tokens: Int32Array.from(chosen, ({ token }) => token),
    logQs: Float64Array.from(chosen, ({ row, token }) => logProbs[row * vocabulary + token]),
  };
}
