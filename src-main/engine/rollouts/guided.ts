// Rollouts that never draw a token that would settle the event, and are steered among the rest.
import type { Random } from '../random.ts';
import { addon } from '../runtime/addon.ts';
import { Decoder } from '../runtime/decoder.ts';
import { release } from '../runtime/session.ts';
import { collectCompletions, outcomesAfter } from './completion.ts';
import { nearMiss } from './decoding.ts';
import { branch, drawCounts, emptyText, type Question, type Rollout, type Text } from './text.ts';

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
}

export const UNSTEERED: Guide = { worth: () => 1 };

/** `observe` sees each text with the chances [classes] of what comes next. */
export async function guidedRollouts(
  { prompt, sampler, tracker }: Question,
  guide: Guide,
  count: number,
  random: Random,
  observe?: (text: Text, masses: Float64Array) => void,
): Promise<Rollout[]> {
  const { classOf, classes } = tracker;
  using decoder = new Decoder(prompt, count, tracker.length - 1);
  const rollouts = Array.from({ length: count }, (): Rollout => []);
  let texts = [emptyText(tracker, count)];

  for (let left = tracker.length - 1; texts.length; left--) {
    const { hidden } = texts[0].depth ? await decoder.advance(texts) : prompt;
    const { logProbs } = await sampler.tempered(hidden);
    const uncut =
      observe && sampler.truncates ? addon.classMasses({ logProbs, classOf, classes }) : undefined;
    const cuts = sampler.truncate(logProbs);
    const masses = addon.classMasses({ logProbs, classOf, classes });
    if (observe) {
      const seen =
        uncut && cuts
          ? masses.map((mass, i) => mass || nearMiss(uncut[i], cuts[Math.floor(i / classes)]))
          : masses;
      texts.forEach((text, row) => observe(text, seen.subarray(row * classes, (row + 1) * classes)));
    }

    const outcomes = outcomesAfter(tracker, texts);
    collectCompletions(tracker, texts, { logProbs, masses, outcomes }, random).forEach((ending, row) => {
      if (ending) for (const slot of texts[row].slots) rollouts[slot].push(ending);
    });

    const worths = new Float64Array(masses.length);
    texts.forEach(({ state }, row) => {
      const own = outcomes[row].map((outcome, tokenClass) =>
        outcome === 'open' ? guide.worth(state, tokenClass, left) : 0,
      );
      // Relative to the best, so that a small worth times a small probability does not underflow.
      const best = own.reduce((a, b) => Math.max(a, b));
      if (best)
        worths.set(
          own.map((worth) => worth / best),
          row * classes,
        );
    });
    const { gateways } = guide;
    const draws = drawCounts(texts);
    const drawn = addon.draw({
      logProbs,
      classOf,
      classes,
      guide: worths,
      draws,
      uniforms: random.uniforms(draws.reduce((a, b) => a + b)),
      features: gateways?.features,
      strengths: gateways && Float64Array.from(texts.flatMap(({ state }) => gateways.strengths(state, left))),
    });
    texts = branch(tracker, texts, logProbs, drawn);
    release(logProbs);
  }
  return rollouts;
}
