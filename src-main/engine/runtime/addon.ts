import { createRequire } from 'node:module';
import type { TokenClasses } from '../../events/automaton.ts';
import { installedPath } from '../../system/install.ts';

/** A distribution over the next token for each row. See `draw`. */
export interface Lottery extends TokenClasses {
  /** [rows, vocabulary] */
  logProbs: Float32Array;
  /** [rows, classes] */
  guide: Float64Array;
  /** [features, vocabulary] */
  features?: Float32Array;
  /** [rows, features] */
  strengths?: Float64Array;
  /** [rows, vocabulary] Tokens at -Infinity here are never drawn. */
  support?: Float32Array;
}

/** The passes in `native/`. Each checks the type and length of every buffer, and throws if one is wrong. */
interface Addon {
  /** Those that this processor can run, best first. */
  instructionSets(): string[];
  configure(settings: { instructionSet: string; threads: number }): void;

  /** Turns logits [rows, vocabulary] into log-probabilities, in place. → [rows] log normalisers */
  logSoftmax(call: { logits: Float32Array; vocabulary: number; temperature: number }): Float64Array;

  /** Top-k, then top-p, in place, and normalises again. → [rows] the lowest log-probability that was kept */
  keepLikeliest(call: {
    logProbs: Float32Array;
    vocabulary: number;
    topK: number;
    topP: number;
  }): Float64Array;

  /** → [rows, classes] */
  classMasses(call: TokenClasses & { logProbs: Float32Array }): Float64Array;

  /**
   * Draws token u in proportion to p(u) · (guide[class of u] + guide[0] · Σ strengths[f] · features[f, u]),
   * and never a token whose class has a guide of 0.
   * → [all draws] the token, or -1 if no token has any weight, and the log of the chance it was drawn with
   */
  draw(
    call: Lottery & {
      /** [rows] How many tokens to draw from each row. */
      draws: Int32Array;
      /** [all draws] */
      uniforms: Float64Array;
      /** [all draws] Tokens to give the chances of, in place of drawing. */
      given?: Int32Array;
    },
  ): { tokens: Int32Array; logChances: Float64Array };

  /** The gradient at the logits of klWeight · KL(proposal ‖ base) + slopes · masses. → [rows] the KL */
  objectiveGradient(
    call: TokenClasses & {
      /** [rows, vocabulary] Log-probabilities. */
      proposal: Float32Array;
      base: Float32Array;
      /** [rows, classes] The proposal's. */
      masses: Float64Array;
      slopes: Float64Array;
      /** [rows] */
      klWeights: Float64Array;
      temperature: number;
      /** [rows, vocabulary] Written to. */
      gradient: Float32Array;
    },
  ): Float64Array;

  addScaled(call: { into: Float32Array; values: Float32Array; scale: number }): void;

  /** One step, in place. → the gradient's norm before clipping; if that is not finite, nothing changes */
  adamW(
    call: Record<'weights' | 'gradient' | 'mean' | 'square', Float32Array> &
      Record<'step' | 'rate' | 'beta1' | 'beta2' | 'epsilon' | 'weightDecay' | 'clip', number>,
  ): number;
}

export const addon = createRequire(import.meta.url)(
  installedPath('native', 'build', 'tailgauge.node'),
) as Addon;
