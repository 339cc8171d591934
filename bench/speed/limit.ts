// The best rate at which ONNX Runtime multiplies matrices here.
import { product } from '../../src-main/inference/graph/products.ts';
import { apply, array, input, type Value } from '../../src-main/inference/graph/value.ts';
import type { Dtype } from '../../src-main/inference/runtime/loaded-model.ts';
import { Session, tensor } from '../../src-main/inference/runtime/session.ts';
import { openDevice } from '../../src-main/worker/devices/open.ts';
import { now } from './measure.ts';

const [ROWS, NARROW, WIDE, PAIRS, RUNS] = [1280, 768, 3072, 4, 8];

const PRODUCTS: Record<Dtype, (x: Value, inputs: number, outputs: number) => Value> = {
  fp32: (x, inputs, outputs) =>
    product(x, array(new Float32Array(inputs * outputs).fill(1 / inputs), inputs, outputs)),
  int8(x, inputs, outputs) {
    const levels = array(new Int8Array(inputs * outputs).fill(1), inputs, outputs);
    const scales = array(new Float32Array(outputs).fill(1 / inputs), outputs);
    return apply('com.microsoft.DynamicQuantizeMatMul', [x, levels, scales], [null, outputs]);
  },
};

/** → operations per second */
export async function bestRate(dtype: Dtype): Promise<number> {
  const times = PRODUCTS[dtype];
  let y = input('x', [null, NARROW]);
  for (let pair = 0; pair < PAIRS; pair++) y = times(times(y, NARROW, WIDE), WIDE, NARROW);
  const session = await Session.create({ outputs: new Map([['y', y]]) }, await openDevice('cpu'));
  const feeds = { x: tensor(new Float32Array(ROWS * NARROW).fill(1), ROWS, NARROW) };
  let fastest = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const start = now();
    await session.run(feeds);
    fastest = Math.min(fastest, now() - start);
  }
  session.release();
  return (4 * PAIRS * ROWS * NARROW * WIDE) / fastest;
}
