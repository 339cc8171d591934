// All that the search asks of the model.
import type { TargetDistribution } from '../../sampling/particles/prefix.ts';
import { type Branch, nextTokens } from '../../inference/decoding/step.ts';
import { addon } from '../../inference/runtime/addon.ts';
import { release } from '../../inference/runtime/memory.ts';
import { NEAR_MISS, soften, softened } from './near-miss.ts';
import { TreeCache } from '../../inference/decoding/tree-cache.ts';

export const SUCCESSORS = 16;
const LOG_LEAST_SUCCESSOR = Math.log(0.005);
/** Rows whose logits are held at once. */
const ROWS = 128;
/** Cached tokens, beside the trunks. */
const SPARE_ENTRIES = 2048;

/** Enough of a next-token distribution to give any token's chance later, by one dot product. */
export interface Reading {
  /** [width] Half precision is enough to steer by. */
  hidden: Uint16Array;
  normaliser: number;
  /** The lowest log-probability that decoding keeps. */
  cut: number;
  /** [SUCCESSORS] The likeliest next tokens, the likeliest first, and their chances. A chance of 0 is no token. */
  successors: Int32Array;
  chances: Float32Array;
}

/** The same for many texts, end to end. */
export interface Readings {
  hidden: Uint16Array;
  normalisers: Float64Array;
  cuts: Float64Array;
  successors: Int32Array;
  chances: Float32Array;
}

export function readingAt(
  { hidden, normalisers, cuts, successors, chances }: Readings,
  row: number,
): Reading {
  const width = hidden.length / cuts.length;
  return {
    hidden: hidden.subarray(row * width, (row + 1) * width),
    normaliser: normalisers[row],
    cut: cuts[row],
    successors: successors.subarray(row * SUCCESSORS, (row + 1) * SUCCESSORS),
    chances: chances.subarray(row * SUCCESSORS, (row + 1) * SUCCESSORS),
  };
}

export class Reader {
  readonly #target: TargetDistribution;
  readonly #entries: number;
  #cache: TreeCache | undefined;

  /** `trunkTokens` is how many tokens the texts that others branch off have in all. */
  constructor(target: TargetDistribution, trunkTokens: number) {
    this.#target = target;
    this.#entries = trunkTokens + SPARE_ENTRIES;
  }

  /** `see` is shown each text's log-probabilities [vocabulary], from before the cut. */
  async read(
    texts: Branch[],
    { keep, see }: { keep: boolean; see?: (row: number, logProbs: Float32Array) => void },
  ): Promise<Readings> {
    const { prompt, processors } = this.#target;
    const { vocabulary, graphs } = prompt.loaded;
    this.#cache ??= new TreeCache(prompt, this.#entries);
    const hidden = await this.#cache.read(texts, { keep });
    const readings = {
      hidden: toHalf(hidden),
      normalisers: new Float64Array(texts.length),
      cuts: new Float64Array(texts.length).fill(-Infinity),
      successors: new Int32Array(texts.length * SUCCESSORS),
      chances: new Float32Array(texts.length * SUCCESSORS),
    };
    const zeros = new Float32Array(vocabulary);
    for (let first = 0; first < texts.length; first += ROWS) {
      const own = hidden.subarray(first * graphs.width, (first + ROWS) * graphs.width);
      using next = await nextTokens(prompt, processors, texts.slice(first, first + ROWS), own, Boolean(see));
      readings.normalisers.set(next.normalisers, first);
      readings.cuts.set(next.thresholds ?? [], first);
      next.normalisers.forEach((_, row) => {
        const rowOf = (all: Float32Array) => all.subarray(row * vocabulary, (row + 1) * vocabulary);
        see?.(first + row, rowOf(next.untruncated));
        listSuccessors(rowOf(next.logProbs), zeros, readingAt(readings, first + row));
      });
    }
    return readings;
  }

  /** Shows `see` the log-probabilities [rows, vocabulary] of the readings from `first` on, near misses included. */
  async distributions(
    readings: (Reading & { text: Branch })[],
    see: (logProbs: Float32Array, first: number) => void,
  ): Promise<void> {
    const { prompt, processors } = this.#target;
    for (let first = 0; first < readings.length; first += ROWS) {
      const own = readings.slice(first, first + ROWS);
      using next = await nextTokens(
        prompt,
        processors.withoutTruncation,
        own.map(({ text }) => text),
        hiddenOf(own),
      );
      soften(
        next.logProbs,
        own.map(({ cut }) => cut),
        NEAR_MISS.oneContext,
      );
      see(next.logProbs, first);
    }
  }

  /** Shows `see` each reading's chances [tokens] of some tokens, near misses included. */
  async columns(
    readings: Reading[],
    tokens: Int32Array,
    see: (row: number, chances: Float64Array) => void,
  ): Promise<void> {
    const { prompt, processors } = this.#target;
    const chances = new Float64Array(tokens.length);
    for (let first = 0; tokens.length && first < readings.length; first += 8 * ROWS) {
      const own = readings.slice(first, first + 8 * ROWS);
      const logits = await prompt.loaded.someLogits(hiddenOf(own), tokens);
      own.forEach(({ normaliser, cut }, row) => {
        for (let i = 0; i < tokens.length; i++) {
          const logP = processors.logProbWithoutHistory(logits[row * tokens.length + i], normaliser);
          chances[i] = Math.exp(softened(logP, cut));
        }
        see(first + row, chances);
      });
      release(logits);
    }
  }

  /** Frees the KV cache. It is made again if it is needed. */
  [Symbol.dispose](): void {
    this.#cache?.[Symbol.dispose]();
    this.#cache = undefined;
  }
}

function listSuccessors(logProbs: Float32Array, zeros: Float32Array, { successors, chances }: Reading): void {
  const likely = [...addon.placesFrom({ values: logProbs, bars: zeros, least: LOG_LEAST_SUCCESSOR })];
  likely.sort((a, b) => logProbs[b] - logProbs[a]);
  likely.slice(0, SUCCESSORS).forEach((token, i) => {
    successors[i] = token;
    chances[i] = Math.exp(logProbs[token]);
  });
}

const LARGEST_HALF = 65504;
function toHalf(values: Float32Array): Uint16Array {
  const halves = new Float16Array(values.length);
  for (let i = 0; i < values.length; i++)
    halves[i] = Math.max(-LARGEST_HALF, Math.min(LARGEST_HALF, values[i]));
  return new Uint16Array(halves.buffer);
}

/** By a half's bits. Looking it up is several times as fast as converting it. */
const HALVES = new Float32Array(
  new Float16Array(Uint16Array.from({ length: 2 ** 16 }, (_, bits) => bits).buffer),
);

/** → [readings, width] */
function hiddenOf(readings: Reading[]): Float32Array {
  const width = readings[0].hidden.length;
  const values = new Float32Array(readings.length * width);
  readings.forEach(({ hidden }, row) => {
    for (let i = 0; i < width; i++) values[row * width + i] = HALVES[hidden[i]];
  });
  return values;
}
