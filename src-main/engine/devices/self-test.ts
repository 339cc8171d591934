// The operations that a model is made of, on a device, against the same sums in float64.
import { geluTanh, silu, softCap } from '../../graph/arithmetic.ts';
import { gather, reshape } from '../../graph/layout.ts';
import { layerNorm, rmsNorm, softmax } from '../../graph/normalisation.ts';
import { batchProduct, product } from '../../graph/products.ts';
import { constant, input, type Value } from '../../graph/value.ts';
import { Random } from '../random.ts';
import type { Device } from '../runtime/device.ts';
import { Session, tensor } from '../runtime/session.ts';

/** Large enough that a GPU would use its low-precision matrix units, were they on. */
const [ROWS, WIDTH] = [64, 256];
const EPSILON = 1e-5;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const unit = (row: number[]) => {
  const rms = Math.sqrt(sum(row.map((value) => value ** 2)) / WIDTH + EPSILON);
  return row.map((value) => value / rms);
};
const centred = (row: number[]) => {
  const mean = sum(row) / WIDTH;
  return row.map((value) => value - mean);
};
const filled = (value: number) => constant(Array<number>(WIDTH).fill(value));

interface Check {
  /** Of x [rows, width] and some of its rows' numbers [rows]. */
  graph(x: Value, order: Value): Value;
  /** One row of the right answer. */
  exact(row: number[], rows: number[][], index: number): number[];
  /** Every value is held to its own size, however small, and not to the largest. */
  inTheTail?: boolean;
}

/** A row times a block of rows whose values are read again as [width, rows in the block]. */
function timesBlock(row: number[], block: number[][]): number[] {
  const at = (i: number) => block[Math.floor(i / WIDTH)][i % WIDTH];
  return block.map((_, column) => sum(row.map((value, k) => value * at(k * block.length + column))));
}

const CHECKS: Record<string, Check> = {
  'matrix product': { graph: (x) => product(x, reshape(x, [WIDTH, ROWS])), exact: timesBlock },
  'batched product': {
    graph: (x) => batchProduct(reshape(x, [2, ROWS / 2, WIDTH]), reshape(x, [2, WIDTH, ROWS / 2])),
    exact: (row, rows, i) => timesBlock(row, i < ROWS / 2 ? rows.slice(0, ROWS / 2) : rows.slice(ROWS / 2)),
  },
  softmax: {
    graph: softmax,
    exact(row) {
      const total = sum(row.map(Math.exp));
      return row.map((value) => Math.exp(value) / total);
    },
    inTheTail: true,
  },
  'layer norm': {
    graph: (x) => layerNorm(x, filled(1), filled(0), EPSILON),
    exact: (row) => unit(centred(row)),
  },
  'RMS norm': { graph: (x) => rmsNorm(x, filled(1), EPSILON), exact: unit },
  GELU: {
    graph: geluTanh,
    exact: (row) =>
      row.map((x) => (x / 2) * (1 + Math.tanh(Math.sqrt(2 / Math.PI) * (x + 0.044715 * x ** 3)))),
  },
  SiLU: { graph: silu, exact: (row) => row.map((x) => x / (1 + Math.exp(-x))) },
  'soft cap': { graph: (x) => softCap(x, 5), exact: (row) => row.map((x) => 5 * Math.tanh(x / 5)) },
  'look-up': { graph: (x, order) => gather(x, order), exact: (_, rows, index) => rows[ROWS - 1 - index] },
};

/** Infinite if a value is missing or is no number. */
function errorOf(found: Float32Array, exact: number[], inTheTail = false): number {
  const largest = exact.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const errors = exact.map((value, i) => Math.abs(found[i] - value) / (inTheTail ? value : largest));
  return errors.reduce((most, error) => Math.max(most, Number.isNaN(error) ? Infinity : error), 0);
}

/** The check with the largest relative error. */
export async function selfTest(device: Device): Promise<{ check: string; error: number }> {
  const random = new Random(1);
  // Spread so that the softmax reaches down to 1e-14.
  const data = Float32Array.from({ length: ROWS * WIDTH }, () => 30 * (random.uniform() - 0.5));
  const rows = Array.from({ length: ROWS }, (_, i) => [...data.subarray(i * WIDTH, (i + 1) * WIDTH)]);
  const [x, order] = [input('x', [ROWS, WIDTH]), input('order', [ROWS], 'int32')];

  const outputs = new Map(Object.entries(CHECKS).map(([name, { graph }]) => [name, graph(x, order)]));
  const session = await Session.create({ outputs }, device);
  const found = await session.run({
    x: tensor(data, ROWS, WIDTH),
    order: tensor(Int32Array.from(rows.keys()).reverse(), ROWS),
  });
  await session.release();

  return Object.entries(CHECKS)
    .map(([check, { exact, inTheTail }]) => {
      const expected = rows.flatMap((row, index) => exact(row, rows, index));
      return { check, error: errorOf(found[check], expected, inTheTail) };
    })
    .reduce((worst, other) => (other.error > worst.error ? other : worst));
}
