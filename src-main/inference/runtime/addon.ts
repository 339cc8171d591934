import { createRequire } from 'node:module';
import type { TokenClasses } from '../../events/automaton.ts';
import { installedPath } from '../../system/install.ts';

/** A proposal's weights of the next token, for each row. See `draw`. */
export interface TokenWeights extends TokenClasses {
  /** [rows, vocabulary] */
  logProbs: Float32Array;
  /** [rows, classes] */
  twist: Float64Array;
  /** [rows, vocabulary] Tokens at -Infinity here are never drawn. */
  support?: Float32Array;
}

/** Of the proposal q from the base p: KL(q ‖ p), KL(p ‖ q) or χ²(p ‖ q). */
export type Divergence = 'kl' | 'reverse-kl' | 'chi-squared';

/** The passes in `native/`. Each checks the type and length of every buffer, and throws if one is wrong. */
interface Addon {
  /** Those that this processor can run, best first. */
  instructionSets(): string[];
  /** The largest weight that its 8-bit products take exactly, or 0 if they are no faster than float32 ones. */
  largestLevel(): number;
  configure(settings: { instructionSet: string; threads: number }): void;

  /** Turns logits [rows, vocabulary] into log-probabilities, in place. → [rows] log normalisers */
  logSoftmax(call: { logits: Float32Array; vocabulary: number; temperature: number }): Float64Array;

  /** → [rows] The lowest log-probability that top-k, then top-p, keep. */
  topThresholds(call: {
    logProbs: Float32Array;
    vocabulary: number;
    topK: number;
    topP: number;
  }): Float64Array;

  /** Drops what lies below each row's one of `thresholds` [rows], in place, and normalises again. */
  keepFrom(call: { logProbs: Float32Array; vocabulary: number; thresholds: Float64Array }): void;

  /** → [rows] Of tokens that tie, the first. */
  likeliest(call: { logProbs: Float32Array; vocabulary: number }): Int32Array;

  /** → the places at which value − bar ≥ least, in float32. It is for where they are few. */
  placesFrom(call: { values: Float32Array; bars: Float32Array; least: number }): Int32Array;

  /** into += scale · exp(logProbs), both [vocabulary] */
  addChances(call: { into: Float64Array; logProbs: Float32Array; scale: number }): void;

  /** → [rows, classes] */
  classMasses(call: TokenClasses & { logProbs: Float32Array }): Float64Array;

  /**
   * Draws token u in proportion to p(u) · twist[class of u].
   * → [all draws] the token, or -1 if no token has any weight, and the log of the chance it was drawn with
   */
  draw(
    call: TokenWeights & {
      /** [rows] How many tokens to draw from each row. */
      draws: Int32Array;
      /** [all draws] */
      uniforms: Float64Array;
      /** [all draws] Tokens to give the chances of, in place of drawing. */
      given?: Int32Array;
    },
  ): { tokens: Int32Array; logQs: Float64Array };

  /** The gradient at the logits of klWeight · divergence + slopes · masses. → [rows] KL(proposal ‖ base), always */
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
      /** By default, `kl`. */
      divergence?: Divergence;
      temperature: number;
      /** [rows, vocabulary] Written to. */
      gradient: Float32Array;
    },
  ): Float64Array;

  /**
   * A random choice of about `count` columns of `matrix` [rows, columns], the larger ones for certain. Each is
   * divided by its chance of being chosen, so that a product with them is unbiased. → `values` [rows, chosen]
   */
  thinColumns(call: { matrix: Float32Array; columns: number; count: number; uniform: number }): {
    chosen: Int32Array;
    values: Float32Array;
  };

  /** into [inputs] += the sum of each input's squared `weights`, which are [inputs, outputs] or `transposed` */
  squaresByInput(call: { into: Float32Array; weights: Float32Array; transposed: number }): void;

  /**
   * For `weights` [inputs, outputs], or `transposed`: x·W ≈ (H((x − centre)·gains)·levels)·scales + offsets,
   * where H multiplies the inputs, as [block, inputs / block], by a Hadamard matrix. Without `centre` and `gains` [inputs], the
   * centre is 0 and the gains are 1.
   */
  quantise(
    call: { weights: Float32Array; centre?: Float32Array; gains?: Float32Array } & Record<
      'inputs' | 'transposed' | 'block' | 'largest',
      number
    >,
  ): { levels: Int8Array } & Record<'scales' | 'offsets', Float32Array>;

  addScaled(call: { into: Float32Array; values: Float32Array; scale: number }): void;

  /** In each of the `arrays`, `into` and `from` are runs of `size`. `places` [copies, 2] has a run of each. No copy may write on another. */
  copyRuns(call: {
    arrays: { into: Float32Array; from: Float32Array; size: number }[];
    places: Int32Array;
  }): void;

  /** How many come before the first whose address is a multiple of 64. */
  floatsBeforeLine(call: { values: Float32Array }): number;

  /** One step, in place. → the gradient's norm before clipping; if that is not finite, nothing changes */
  adamW(
    call: Record<'weights' | 'gradient' | 'mean' | 'square', Float32Array> &
      Record<'step' | 'rate' | 'beta1' | 'beta2' | 'epsilon' | 'weightDecay' | 'clip', number>,
  ): number;
}

export const addon = createRequire(import.meta.url)(
  process.env.TAILGAUGE_ADDON ?? installedPath('native', 'build', 'tailgauge.node'),
) as Addon;
