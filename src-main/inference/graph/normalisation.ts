// Operations over the last axis, each with its gradient rule. Gains and biases are frozen.
import { add, multiply, subtract } from './arithmetic.ts';
import { fusable } from './fusing.ts';
import { apply, constant, type Value } from './value.ts';

function sum(x: Value): Value {
  return apply('ReduceSum', [x, constant([-1], 'int64')], x.shape.with(-1, 1), {}, (dy) => [
    multiply(dy, constant(Array<number>(width(x)).fill(1))),
  ]);
}

const width = (x: Value) => x.shape.at(-1) as number;
const mean = (x: Value) => multiply(sum(x), 1 / width(x));

export function softmax(x: Value): Value {
  const y: Value = apply('Softmax', [x], x.shape, {}, (dy) => [
    multiply(y, subtract(dy, sum(multiply(dy, y)))),
  ]);
  return y;
}

export function layerNorm(x: Value, gain: Value, bias: Value, epsilon: number): Value {
  return apply('LayerNormalization', [x, gain, bias], x.shape, { epsilon: { float: epsilon } }, (dy) => {
    const centred = subtract(x, mean(x));
    const scale = inverseRms(centred, epsilon);
    const unit = multiply(centred, scale);
    const pull = multiply(dy, gain);
    return [
      multiply(subtract(subtract(pull, mean(pull)), multiply(unit, mean(multiply(pull, unit)))), scale),
    ];
  });
}

export function rmsNorm(x: Value, gain: Value, epsilon: number): Value {
  const y = multiply(multiply(x, inverseRms(x, epsilon)), gain);
  if (gain.shape.length !== 1) return y;
  return fusable(y, [x, gain], (...inputs) =>
    apply('SimplifiedLayerNormalization', inputs, x.shape, { epsilon: { float: epsilon } }),
  );
}

function inverseRms(x: Value, epsilon: number): Value {
  const square = add(mean(multiply(x, x)), epsilon);
  const y: Value = apply('Pow', [square, constant(-0.5)], square.shape, {}, (dy) => [
    multiply(multiply(dy, -0.5), multiply(y, multiply(y, y))),
  ]);
  return y;
}
