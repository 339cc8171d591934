// Rollouts that never draw a token that would settle the event, and are steered among the rest.
import type { Outcome } from '../../events/automaton.ts';
import type { Random } from '../random.ts';
import { addon, type Lottery } from '../runtime/addon.ts';
import { Decoder } from '../runtime/decoder.ts';
import type { Prompt } from '../runtime/prompt.ts';
import { release } from '../runtime/session.ts';
import { collectCompletions, outcomesAfter } from './completion.ts';
import { nearMiss } from './decoding.ts';
import { Mixture } from './mixture.ts';
import { branch, drawFrom, emptyText, type Question, type Rollout, type Text } from './text.ts';

/** Steers rollouts. It may be as wrong as it likes: weights use the chance with which each token was drawn. */
export interface Guide {
  /** Above zero: how promising a token of this class is, with `left` tokens after it. */
  worth(state: number, tokenClass: number, left: number): number;
  gateways?: {
    /** [features, vocabulary] */
    features: Float32Array;
    /** → [features] What each adds to a token's worth, in units of the worth of class 0. */
    strengths(state: number, left: number): number[];
  };
  /** The prompt as a trained adapter has read it. The adapter then proposes a share of the rollouts. */
  adapted?: Prompt;
}

export const UNSTEERED: Guide = { worth: () => 1 };

/** `observe` sees each text with the chances [classes] of what comes next, near misses included. */
export async function guidedRollouts(
  question: Question,
  guide: Guide,
  count: number,
  random: Random,
  observe?: (text: Text, masses: Float64Array) => void,
): Promise<Rollout[]> {
  const { prompt, sampler, tracker } = question;
  const { classOf, classes } = tracker;
  using decoder = new Decoder(prompt, count, tracker.length - 1);
  using mixture = guide.adapted && new Mixture(question, guide.adapted, count);
  const rollouts = Array.from({ length: count }, (): Rollout => []);
  let texts = [emptyText(tracker, count)];

  for (let left = tracker.length - 1; texts.length; left--) {
    const { logProbs } = await sampler.tempered((await decoder.read(texts)).hidden);
    const massesNow = () => addon.classMasses({ logProbs, classOf, classes });
    const uncut = observe && sampler.truncates ? massesNow() : undefined;
    const cuts = sampler.truncate(logProbs);
    const masses = massesNow();
    const seen =
      uncut && cuts
        ? masses.map((mass, i) => mass || nearMiss(uncut[i], cuts[Math.floor(i / classes)]))
        : masses;
    texts.forEach((text, row) => observe?.(text, seen.subarray(row * classes, (row + 1) * classes)));

    const outcomes = outcomesAfter(tracker, texts);
    collectCompletions(tracker, texts, { logProbs, masses, outcomes }, random).forEach((ending, row) => {
      if (ending) for (const slot of texts[row].slots) rollouts[slot].push(ending);
    });

    const lottery = { logProbs, classOf, classes, ...steering(guide, texts, outcomes, left) };
    const draws = mixture ? await mixture.draw(lottery, texts, random) : drawFrom(lottery, texts, random);
    texts = branch(tracker, texts, logProbs, draws);
    release(logProbs);
  }
  return rollouts;
}

function steering(
  { worth, gateways }: Guide,
  texts: Text[],
  outcomes: Outcome[][],
  left: number,
): Pick<Lottery, 'guide' | 'features' | 'strengths'> {
  const worths = texts.flatMap(({ state }, row) => {
    const own = outcomes[row].map((outcome, tokenClass) =>
      outcome === 'open' ? worth(state, tokenClass, left) : 0,
    );
    // Relative to the best, so that a small worth times a small probability does not underflow.
    const best = own.reduce((a, b) => Math.max(a, b));
    return own.map((value) => value && value / best);
  });
  return {
    guide: Float64Array.from(worths),
    features: gateways?.features,
    strengths: gateways && Float64Array.from(texts.flatMap(({ state }) => gateways.strengths(state, left))),
  };
}
