// Calibration for int8 products: each input's mean and spread, which give the μ and g of graph/int8.ts.
import type { Weight } from '../../models/merged.ts';
import type { Model } from '../../models/model.ts';
import type { ModelGraphs } from '../architectures/model-graphs.ts';
import { blockSizeFor, type Quantised, type WeightProduct, weightProducts } from '../graph/int8.ts';
import { addon } from './addon.ts';
import type { Device } from './device.ts';
import { promptAsRows } from './rows.ts';
import { release } from './memory.ts';
import { Session } from './session.ts';
import { Weights } from './weights.ts';

const CALIBRATION_TOKENS = 96;
/** On a real model, prose leaves the 8-bit distributions a sixth closer to the exact ones than arbitrary tokens do. */
const PROSE =
  'The town grew up around a small fort on the river, and today it is known for its museums. However, many people ' +
  'say that they would rather live in the country!\n\nQ: What should I do if my computer does not start?\n' +
  'A: First, check that the cable is plugged in. Then wait 10 seconds, try again, and call us if you need help.';

type Inputs = NonNullable<Quantised['usual']>;

/** As much of a loaded model as quantising needs. */
interface Source {
  model: Model;
  graphs: ModelGraphs;
  device: Device;
  weights: Weights;
}

export class Quantiser {
  readonly #loaded: Source;
  readonly #inputs: Map<Weight, Inputs>;

  private constructor(loaded: Source, inputs: Map<Weight, Inputs>) {
    this.#loaded = loaded;
    this.#inputs = inputs;
  }

  /** Watches the model read a fixed text, so that the outcome depends on the model alone. */
  static async calibrate(loaded: Source): Promise<Quantiser> {
    const { graphs, model } = loaded;
    const body = graphs.plainPass();
    const [head] = weightProducts(graphs.build.head());
    const products = [...weightProducts(body), { ...head, x: body.outputs.get('hidden') ?? head.x }];
    const watched = [...Map.groupBy(products, ({ x }) => x)];

    const tokens = calibrationText(model);
    const outputs = new Map(watched.map(([x], i) => [`watched.${i}`, x]));
    using forCalibration = new Weights();
    const session = await Session.create({ outputs }, loaded.device, forCalibration.allBut());
    const seen = await session.run(promptAsRows(loaded, tokens, 0));
    session.release();

    const inputs = watched.flatMap(([, readers], i) => {
      const { centre, spread } = describe(seen[`watched.${i}`], tokens.length);
      const usual = { centre, gains: balanced(spread, readers, forCalibration) };
      return readers.map(({ weights }) => [weights, usual] as const);
    });
    release(...Object.values(seen));
    return new Quantiser(loaded, new Map(inputs));
  }

  /** Calibration says nothing of the gradients that a backward pass multiplies. */
  quantise({ x, weights, transposed, bias }: WeightProduct, pass: 'forward' | 'backward'): Quantised {
    const inputs = x.shape[1] as number;
    const usual = pass === 'forward' ? this.#inputs.get(weights) : undefined;
    const layout = { inputs, transposed: Number(transposed), block: blockSizeFor(inputs) };
    const store = this.#loaded.weights;
    const { levels, scales, offsets } = store.borrow(weights, (values) =>
      addon.quantise({ weights: values, ...layout, ...usual, largest: addon.largestLevel() }),
    );
    if (bias) store.borrow(bias, (values) => addon.addScaled({ into: offsets, values, scale: 1 }));
    return { levels, scales, bias: offsets, usual };
  }
}

/** Prose, as far as the vocabulary can write it, and then arbitrary tokens. Tokenizers list their commoner ones first. */
function calibrationText({ vocabulary, contextWindow }: Model): number[] {
  const encoded = vocabulary.encode(PROSE);
  const prose = vocabulary.decode(encoded).includes(PROSE) ? encoded : [];
  return Array.from(
    { length: Math.min(CALIBRATION_TOKENS, contextWindow) },
    (_, i) => prose[i] ?? Math.floor((((i * 0.618) % 1) * vocabulary.size) / 4),
  );
}

/** Shares each input's range evenly between it and its weights, as SmoothQuant does (Xiao and others, 2023). */
function balanced(spread: Float32Array, readers: WeightProduct[], store: Weights): Float32Array {
  const squares = new Float32Array(spread.length);
  for (const { weights, transposed } of readers) {
    const own = new Float32Array(spread.length);
    store.borrow(weights, (values) =>
      addon.squaresByInput({ into: own, weights: values, transposed: Number(transposed) }),
    );
    // Each output has a step size of its own, so a matrix of small weights counts as much as one of large ones.
    addon.addScaled({ into: squares, values: own, scale: 1 / (meanOf(own) || 1) });
  }
  // An input that was quiet on trial may not stay so.
  const least = 0.1 * meanOf(spread) + 1e-12;
  return spread.map((value, i) => Math.sqrt((Math.sqrt(squares[i]) + 1e-12) / (value + least)));
}

const meanOf = (values: Float32Array) => values.reduce((sum, value) => sum + value) / values.length;

/** `values` is [rows, inputs]. The first row is left out: a text's first token is unlike all others. */
function describe(values: Float32Array, rows: number) {
  const inputs = values.length / rows;
  const centre = new Float32Array(inputs);
  const squares = new Float32Array(inputs);
  for (let i = inputs; i < values.length; i++) centre[i % inputs] += values[i] / (rows - 1);
  for (let i = inputs; i < values.length; i++) squares[i % inputs] += (values[i] - centre[i % inputs]) ** 2;
  return { centre, spread: squares.map((sum) => Math.sqrt(sum / (rows - 1))) };
}
