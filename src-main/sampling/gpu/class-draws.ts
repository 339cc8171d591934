import { NONE } from '../../inference/gpu-graphs/logs.ts';
import { DeviceFailure } from '../../inference/runtime/failure.ts';
import { assertFinite } from '../../inference/runtime/finite.ts';
import type { LoadedModel } from '../../inference/runtime/loaded-model.ts';
import { release } from '../../inference/runtime/memory.ts';
import type { Tensor } from '../../inference/runtime/onnx-runtime.ts';
import { type Feeds, tensor } from '../../inference/runtime/session.ts';
import type { Random } from '../../stats/random.ts';
import type { ClassChoice, ClassDraws } from '../particles/class-draws.ts';
import { noiseFor } from './noise.ts';

interface Distribution {
  /** [classes] */
  masses: Float64Array;
  /** [rows of one run, vocabulary] On the GPU. */
  logProbs: Tensor;
  /** Among those rows. */
  index: number;
}

/** The next token's distributions, which stay on the GPU until this is disposed of. */
export class GpuClassDraws implements ClassDraws {
  readonly #loaded: LoadedModel;
  readonly #feeds: Feeds;
  readonly #rows: Distribution[] = [];
  readonly #held = new DisposableStack();

  private constructor(loaded: LoadedModel, feeds: Feeds) {
    this.#loaded = loaded;
    this.#feeds = feeds;
  }

  /** `feeds` are the classes' and the logits processors'. `hidden` is [rows, width]. */
  static async after(loaded: LoadedModel, feeds: Feeds, hidden: Float32Array): Promise<GpuClassDraws> {
    const draws = new GpuClassDraws(loaded, feeds);
    try {
      const rows = hidden.length / loaded.graphs.width;
      await loaded.microBatches.byRows('classMasses', rows, (rowsOf) => draws.#read(rowsOf(hidden)));
      return draws;
    } catch (error) {
      draws[Symbol.dispose]();
      throw error;
    }
  }

  masses(row: number): Float64Array {
    return this.#rows[row].masses;
  }

  async tokensIn(choices: ClassChoice[], random: Random) {
    const { microBatches, vocabulary } = this.#loaded;
    const { noise, size } = noiseFor(choices.length, vocabulary, random);
    const drawn: { token: number; logP: number }[] = [];
    for (const [logProbs, all] of Map.groupBy(choices.keys(), (i) => this.#rows[choices[i].row].logProbs)) {
      await microBatches.map('classDraws', all, async (some) => {
        const ownNoise = new Float32Array(some.length * size);
        some.forEach((i, at) => ownNoise.set(noise.subarray(i * size, (i + 1) * size), at * size));
        const { token, logP } = await this.#loaded.runOnGpu('classDraws', {
          ...this.#feeds,
          'draws.logProbs': logProbs,
          'draws.rows': tensor(
            Int32Array.from(some, (i) => this.#rows[choices[i].row].index),
            some.length,
          ),
          'draws.classes': tensor(
            Float32Array.from(some, (i) => choices[i].tokenClass),
            some.length,
            1,
          ),
          'draws.noise': tensor(ownNoise, some.length, size),
        });
        some.forEach((i, at) => (drawn[i] = { token: token[at], logP: logP[at] }));
      });
    }
    // A weight counts on its token's class, so a GPU that went astray must not pass unseen.
    const classOf = this.#feeds['classes.of'].data as Int32Array;
    if (!drawn.every(({ token, logP }, i) => classOf[token] === choices[i].tokenClass && logP > NONE / 2))
      throw new DeviceFailure('It drew a token that it was not to draw.');
    return drawn;
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
  }

  async #read(hidden: Float32Array): Promise<void> {
    const { graphs, vocabulary } = this.#loaded;
    const rows = hidden.length / graphs.width;
    using untilRead = new DisposableStack();
    const array = untilRead.adopt(this.#loaded.arrayFor('draws.logProbs', rows * vocabulary), release);
    const logProbs = tensor(array, rows, vocabulary);
    const { logMasses, normalisers } = await this.#loaded.runOnGpu(
      'classMasses',
      { ...this.#feeds, hidden: tensor(hidden, rows, graphs.width) },
      { outputs: ['logMasses', 'normalisers'], into: { logProbs } },
    );
    assertFinite(normalisers, "The model's output");
    this.#held.use(untilRead.move());
    const masses = new Float64Array(logMasses).map(Math.exp);
    const classes = masses.length / rows;
    for (let index = 0; index < rows; index++)
      this.#rows.push({ masses: masses.subarray(index * classes, (index + 1) * classes), logProbs, index });
  }
}
