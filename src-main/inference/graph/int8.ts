// Int8 quantisation of a graph's large products, with static weights and dynamic activations:
//   x·W = ((x − μ)⊙g)·H · (Hᵀ·diag(1/g)·W / n) + μ·W
// μ centres each input, g evens out inputs against weights, and H mixes sets of n inputs by a Hadamard matrix, so
// H·Hᵀ = n·I. The identity is exact. Then the right factor is rounded with a step for each output, and the left with one
// for each row. The result is about 1 % off, so it may steer but never weigh.
import type { Weight } from '../../models/merged.ts';
import type { Graph } from './onnx.ts';
import { rewritten } from './rewrite.ts';
import { apply, applyMany, array, isSet, type Operation, operationsBehind, type Value } from './value.ts';

/** x·W, or x·Wᵀ, for one of the checkpoint's matrices. */
export interface WeightProduct {
  x: Value;
  weights: Weight;
  transposed: boolean;
  bias?: Weight;
}

/** A product's weights, made ready for inputs that are centred, scaled by `gains` and mixed in blocks. */
export interface Quantised {
  /** [inputs, outputs] */
  levels: Int8Array;
  /** [outputs] */
  scales: Float32Array;
  bias: Float32Array;
  /** [inputs] The same for all products of one input. Absent where nothing is known of it, as in a backward pass. */
  usual?: { centre: Float32Array; gains: Float32Array };
}

/** The level that stands for an input of zero. */
const ZERO_LEVEL = array(Uint8Array.of(128));

/** A few channels are a hundred times the rest. Mixing each with others spreads them thin. */
export const blockSizeFor = (inputs: number) => Math.min(32, inputs & -inputs);

export function weightProducts({ outputs, given }: Graph): WeightProduct[] {
  return operationsBehind([...outputs.values()], given).flatMap(
    (operation) => asWeightProduct(operation) ?? [],
  );
}

export function inInt8(graph: Graph, quantise: (product: WeightProduct) => Quantised): Graph {
  // Products of one input, such as the queries, keys and values, prepare it once.
  const prepared = new Map<Value, Value[]>();
  return rewritten(graph, (operation, replaced) => {
    const found = asWeightProduct(operation);
    if (!found) return undefined;
    const quantised = quantise(found);
    const { x } = found;
    const ready = prepared.get(x) ?? rounded(replaced(x), quantised);
    prepared.set(x, ready);
    return [integerProduct(ready, quantised)];
  });
}

function asWeightProduct({ type, inputs, attributes }: Operation): WeightProduct | undefined {
  const [, weights, bias] = inputs.map(({ origin }) =>
    origin.kind === 'stored' ? origin.tensor : undefined,
  );
  if (type !== 'Gemm' || !weights || isSet(attributes, 'transA') || (inputs.length > 2 && !bias))
    return undefined;
  return { x: inputs[0], weights, transposed: isSet(attributes, 'transB'), bias };
}

/** → levels [rows, inputs] and steps [rows] */
function rounded(x: Value, { usual }: Quantised): Value[] {
  const inputs = x.shape[1] as number;
  const { centre = new Float32Array(inputs), gains = new Float32Array(inputs).fill(1) } = usual ?? {};
  return applyMany(
    'tailgauge.RoundRows',
    [x, array(centre, inputs), array(gains, inputs)],
    [x.shape, [null]],
    {
      block: { float: blockSizeFor(inputs) },
    },
  );
}

function integerProduct([rows, steps]: Value[], { levels, scales, bias }: Quantised): Value {
  const [inputs, outputs] = [rows.shape[1] as number, scales.length];
  const sums = apply('MatMulInteger', [rows, array(levels, inputs, outputs), ZERO_LEVEL], [null, outputs]);
  return apply(
    'tailgauge.ScaleSums',
    [sums, steps, array(scales, outputs), array(bias, outputs)],
    sums.shape,
  );
}
