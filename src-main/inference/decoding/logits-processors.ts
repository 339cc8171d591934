// The deployed distribution of the next token, in the order of transformers' `generate`:
//   z = adjust(logits, history),  log p̃ = log softmax(z / temperature),  p ∝ p̃ · 1[log p̃ ≥ threshold].
// This is the only place where the engine reads these settings. A new one is a processor in `PROCESSORS`.
import type { Decoding } from '../../schema/request.ts';
import { HALVINGS } from '../gpu-graphs/decoding.ts';
import { addon } from '../runtime/addon.ts';
import { assertFinite } from '../runtime/finite.ts';
import { release, scratchCopy } from '../runtime/memory.ts';
import { countPenalties, repetitionPenalty } from './penalties.ts';
import type { Backward, HistoryOf, LogitsProcessor } from './processor.ts';

/** One processor, because top-p is taken of what top-k has kept. Greedy decoding is top-1. */
function topKTopP({ temperature, topK = Infinity, topP = 1 }: Decoding, vocabulary: number) {
  topK = temperature === 0 ? 1 : Math.min(topK, vocabulary);
  if (topK === vocabulary && topP === 1) return undefined;
  return {
    settings: { topK, topP },
    thresholds: (logProbs) => addon.topThresholds({ logProbs, vocabulary, topK, topP }),
    gpuInputs: {
      'topK.dropped': vocabulary - topK,
      'topK.halvings': topK < vocabulary ? HALVINGS : 0,
      'topP.dropped': 1 - topP,
      'topP.halvings': topP < 1 ? HALVINGS : 0,
    },
  } satisfies LogitsProcessor;
}

/** Keeps the tokens with p̃ ≥ minP · max p̃, a ratio that top-k and top-p leave as it is. */
function minP({ minP: ratio }: Decoding, vocabulary: number) {
  if (!ratio) return undefined;
  return {
    settings: { minP: ratio },
    thresholds: (logProbs) =>
      Float64Array.from(
        addon.likeliest({ logProbs, vocabulary }),
        (token, row) => logProbs[row * vocabulary + token] + Math.log(ratio),
      ),
    gpuInputs: { 'minP.log': Math.log(ratio) },
  } satisfies LogitsProcessor;
}

/** In the order in which they act. Each gives undefined where its setting is off. */
const PROCESSORS: ((decoding: Decoding, vocabulary: number) => LogitsProcessor | undefined)[] = [
  repetitionPenalty,
  countPenalties,
  topKTopP,
  minP,
];

/** The next token's distribution for each row of a batch. */
export interface NextTokens extends Disposable {
  /** [rows, vocabulary] log p */
  logProbs: Float32Array;
  /** [rows, vocabulary] log p̃. Reading it throws if it was overwritten, for want of `keepUntruncated`. */
  readonly untruncated: Float32Array;
  /** [rows] log p̃ = z / temperature − normaliser */
  normalisers: Float64Array;
  /** [rows] Absent if no processor truncates. */
  thresholds: Float64Array | undefined;
  backward: Backward;
}

export class LogitsProcessors {
  readonly temperature: number;
  readonly truncates: boolean;
  readonly list: LogitsProcessor[];
  readonly #vocabulary: number;

  constructor(
    decoding: Decoding,
    vocabulary: number,
    list = PROCESSORS.flatMap((create) => create(decoding, vocabulary) ?? []),
  ) {
    this.temperature = decoding.temperature || 1;
    this.truncates = list.some((processor) => 'thresholds' in processor);
    this.list = list;
    this.#vocabulary = vocabulary;
  }

  /** Equal for lists that give the same distribution. */
  get settings() {
    return [this.temperature, ...this.list.map(({ settings }) => settings)];
  }

  /** For a trained proposal, which may draw any token that the audited model keeps. */
  get withoutTruncation(): LogitsProcessors {
    const list = this.list.map(({ thresholds: _, ...rest }) => rest);
    return new LogitsProcessors({ temperature: this.temperature, stopAtEos: false }, this.#vocabulary, list);
  }

  /** Works in place: `logits` becomes the result's `logProbs`. */
  apply(logits: Float32Array, historyOf: HistoryOf, keepUntruncated = false): NextTokens {
    const { temperature, truncates, list } = this;
    const vocabulary = this.#vocabulary;
    const derivatives = list.flatMap((processor) => processor.adjust?.(logits, historyOf) ?? []).reverse();
    const normalisers = addon.logSoftmax({ logits, vocabulary, temperature });
    assertFinite(normalisers, "The model's output");

    const copy = truncates && keepUntruncated ? scratchCopy(logits) : undefined;
    let thresholds: Float64Array | undefined;
    for (const processor of list) {
      const own = processor.thresholds?.(logits, historyOf);
      if (own) thresholds = thresholds?.map((other, row) => Math.max(other, own[row])) ?? own;
    }
    if (thresholds) addon.keepFrom({ logProbs: logits, vocabulary, thresholds });
    return {
      logProbs: logits,
      get untruncated() {
        if (truncates && !copy) throw new Error('The distribution before truncation was not kept.');
        return copy ?? logits;
      },
      normalisers,
      thresholds,
      backward: (gradient) => derivatives.forEach((backward) => backward(gradient)),
      [Symbol.dispose]: () => release(logits, ...(copy ? [copy] : [])),
    };
  }

  /** [rows, vocabulary] What log p̃ would be, had each row's bias [vocabulary] been added to z. */
  biased(untruncated: Float32Array, biasOf: (row: number) => Float32Array): Float32Array {
    const vocabulary = this.#vocabulary;
    const logits = scratchCopy(untruncated);
    for (let row = 0; row * vocabulary < logits.length; row++) {
      const into = logits.subarray(row * vocabulary, (row + 1) * vocabulary);
      addon.addScaled({ into, values: biasOf(row), scale: 1 / this.temperature });
    }
    assertFinite(addon.logSoftmax({ logits, vocabulary, temperature: 1 }), "The proposal's output");
    return logits;
  }

  /** For steering only: log p̃ of one raw logit whose history is gone, so that no processor can adjust it. */
  logProbWithoutHistory(logit: number, normaliser: number): number {
    return Math.min(0, logit / this.temperature - normaliser);
  }
}
