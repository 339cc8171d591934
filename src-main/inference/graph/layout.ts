// Operations that only move elements, each with its gradient rule.
import { apply, applyMany, constant, type Shape, type Value } from './value.ts';

/** The shape may have one unknown size. */
export function reshape(x: Value, shape: Shape): Value {
  const sizes = shape.map((size) => size ?? -1);
  return apply('Reshape', [x, constant(sizes, 'int64')], shape, {}, (dy) => [reshape(dy, x.shape)]);
}

export function transpose(x: Value, perm: number[]): Value {
  const shape = perm.map((axis) => x.shape[axis]);
  const inverse = perm.map((_, axis) => perm.indexOf(axis));
  return apply('Transpose', [x], shape, { perm }, (dy) => [transpose(dy, inverse)]);
}

export function swapLastAxes(x: Value): Value {
  const rank = x.shape.length;
  return transpose(x, [...Array(rank - 2).keys(), rank - 1, rank - 2]);
}

export function squeeze(x: Value, axis: number): Value {
  return apply('Squeeze', [x, constant([axis], 'int64')], x.shape.toSpliced(axis, 1));
}

/** [1] The size of an axis, for use as one of `split`'s sizes. */
export function sizeOf(x: Value, axis: number): Value {
  const start = axis < 0 ? axis + x.shape.length : axis;
  return apply('Shape', [x], [1], { start: { int: start }, end: { int: start + 1 } });
}

export function split(x: Value, axis: number, sizes: (number | Value)[]): Value[] {
  const listed = sizes.map((size) => (typeof size === 'number' ? constant([size], 'int64') : size));
  const shapes = sizes.map((size) => x.shape.with(axis, typeof size === 'number' ? size : null));
  return applyMany('Split', [x, concat(listed, 0)], shapes, { axis: { int: axis } }, (...dys) => [
    concat(dys, axis),
  ]);
}

export function concat(parts: Value[], axis: number): Value {
  const known = parts.map((part) => part.shape.at(axis) ?? null);
  const total = known.reduce((sum, size) => (sum === null || size === null ? null : sum + size), 0);
  return apply('Concat', parts, parts[0].shape.with(axis, total), { axis: { int: axis } }, (dy) =>
    split(
      dy,
      axis,
      parts.map((part, i) => known[i] ?? sizeOf(part, axis)),
    ),
  );
}

export function gather(x: Value, indices: Value, axis = 0): Value {
  return apply('Gather', [x, indices], x.shape.toSpliced(axis, 1, ...indices.shape), { axis: { int: axis } });
}
