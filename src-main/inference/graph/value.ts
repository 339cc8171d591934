import type { Weight } from '../../models/merged.ts';

/** `null` is a size that is known only when the graph runs. */
export type Shape = readonly (number | null)[];
export type ElementType = 'float32' | 'int32' | 'int64' | 'bool';
export type Attributes = Record<string, { int: number } | { float: number } | number[] | string>;

/** One ONNX node. A `type` outside the standard begins with its domain, as `com.microsoft.`. */
export interface Operation {
  kind: 'operation';
  type: string;
  inputs: Value[];
  attributes: Attributes;
  outputs: Value[];
  /** Absent where no gradient passes. */
  rule?: Rule;
  /** The graphs inside an `If` or a `Loop`, by attribute. `inputs` ends with the values that they capture. */
  bodies?: Record<string, Body>;
}

export interface Graph {
  outputs: Map<string, Value>;
  /** Values that are fed, under these names, in place of being computed. */
  given?: Map<Value, string>;
}

/** A graph inside another. It may read the model's inputs and weights. */
export interface Body extends Graph {
  parameters?: Value[];
  /** Values of the graph around it that it reads, and does not compute again. */
  captured?: Value[];
}

/** The gradient of each input, given that of each output. Gradients that nobody uses cost nothing. */
export type Rule = (...gradients: Value[]) => (Value | undefined)[];

/** A tensor in a graph. A graph is no more than its outputs and all that they are computed from. */
export interface Value {
  readonly shape: Shape;
  readonly origin:
    | Operation
    | { kind: 'input'; name: string; type: ElementType }
    | { kind: 'parameter'; type: ElementType }
    | { kind: 'constant'; values: number[]; type: ElementType }
    | { kind: 'array'; data: Float32Array | Int8Array | Uint8Array }
    // Widened to float32, unless it is `narrow`.
    | { kind: 'stored'; tensor: Weight; narrow?: true };
}

export function input(name: string, shape: Shape, type: ElementType = 'float32'): Value {
  return { shape, origin: { kind: 'input', name, type } };
}

export function constant(values: number | number[], type: ElementType = 'float32'): Value {
  const shape = Array.isArray(values) ? [values.length] : [];
  return { shape, origin: { kind: 'constant', values: [values].flat(), type } };
}

/** A constant that is too large to list. */
export function array(data: Float32Array | Int8Array | Uint8Array, ...shape: number[]): Value {
  return { shape, origin: { kind: 'array', data } };
}

/** A checkpoint's tensor, widened to float32. */
export function stored(tensor: Weight): Value {
  return { shape: tensor.shape, origin: { kind: 'stored', tensor } };
}

/** Of an input or a parameter. Anything else that is fed is float32. */
export function typeOf({ origin }: Value): ElementType {
  return origin.kind === 'input' || origin.kind === 'parameter' ? origin.type : 'float32';
}

/** Of a whole-number attribute that is a flag, such as Gemm's `transB`. */
export const isSet = (attributes: Attributes, name: string) =>
  Boolean((attributes[name] as { int: number }).int);

export function applyMany(
  type: string,
  inputs: Value[],
  shapes: Shape[],
  attributes: Attributes = {},
  rule?: Rule,
): Value[] {
  const origin: Operation = { kind: 'operation', type, inputs, attributes, outputs: [], rule };
  origin.outputs = shapes.map((shape) => ({ shape, origin }));
  return origin.outputs;
}

export function apply(
  type: string,
  inputs: Value[],
  shape: Shape,
  attributes?: Attributes,
  rule?: Rule,
): Value {
  return applyMany(type, inputs, [shape], attributes, rule)[0];
}

/** The operations behind `outputs`, each after those that it reads, going no further back than `given`. */
export function operationsBehind(outputs: Value[], given: { has(value: Value): boolean } = new Set()) {
  const ordered = new Set<Operation>();
  // An explicit stack: the backward graph of a deep model is too long a chain for recursion.
  const stack = outputs.toReversed();
  const isPending = (value: Value) =>
    value.origin.kind === 'operation' && !ordered.has(value.origin) && !given.has(value);
  for (let value = stack.at(-1); value; value = stack.at(-1)) {
    const operation = value.origin;
    const pending = isPending(value) && operation.kind === 'operation';
    const before = pending ? operation.inputs.find(isPending) : undefined;
    if (before) stack.push(before);
    else {
      if (pending) ordered.add(operation);
      stack.pop();
    }
  }
  return [...ordered];
}
