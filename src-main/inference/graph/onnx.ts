import { dirname, relative, sep } from 'node:path';
import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  type AttributeProtoSchema,
  type GraphProtoSchema,
  ModelProtoSchema,
  TensorProto_DataLocation as DataLocation,
  TensorProto_DataType as DataType,
  type TensorProtoSchema,
} from 'onnx-buf';
import { isMerged, type Weight } from '../../models/merged.ts';
import type { StoredTensor } from '../../models/model.ts';
import {
  typeOf,
  type Attributes,
  type Body,
  type ElementType,
  type Graph,
  operationsBehind,
  type Shape,
  type Value,
} from './value.ts';
import { withNarrowWeights } from './widening.ts';

export type { Graph };

const OPSETS = [
  { version: 20n },
  ...['com.microsoft', 'tailgauge'].map((domain) => ({ domain, version: 1n })),
];
const IR_VERSION = 9n;
export const ELEMENT_TYPES = {
  float32: DataType.FLOAT,
  int32: DataType.INT32,
  int64: DataType.INT64,
  bool: DataType.BOOL,
};
export const WEIGHT_TYPES: Record<string, DataType> = {
  F32: DataType.FLOAT,
  F16: DataType.FLOAT16,
  BF16: DataType.BFLOAT16,
};

export interface OnnxModel {
  bytes: Uint8Array;
  /** In the model's order. */
  inputs: string[];
  /** The weights that are inputs of the model, by name. */
  fed: Map<string, Weight>;
  /** The model points into safetensors files below this folder for the rest. */
  weightsFolder: string | undefined;
}

/**
 * The model holds none of the checkpoint's weights: each is an input, or is pointed to in a file, which `store`
 * makes if need be. The runtime widens 16-bit weights as it loads them, unless it is to hold them `asStored`.
 */
export function toOnnx(
  graph: Graph,
  isFed: (weight: Weight) => boolean,
  store: (weight: Weight) => StoredTensor,
  asStored = false,
): OnnxModel {
  const writer = new Writer(
    (weight) => asStored && !isFed(weight) && !isMerged(weight) && weight.dtype !== 'F32',
  );
  const main = writer.write(graph);
  const stored = [...writer.stored].map(([tensor, name]) => [name, tensor] as const);
  const fed = new Map(stored.filter(([, tensor]) => isFed(tensor)));
  const pointed = stored.filter(([name]) => !fed.has(name));
  // All files must be below one folder, so the others go where the merged ones do.
  const movesAll = pointed.some(([, weight]) => isMerged(weight));
  const inFiles = pointed.map(
    ([name, weight]) => [name, movesAll || isMerged(weight) ? store(weight) : weight] as const,
  );
  const weightsFolder = commonFolder(inFiles.map(([, { file }]) => file));
  const narrow = inFiles.filter(([, { dtype }]) => dtype !== 'F32').map(([name]) => name);
  const storedName = (name: string) => (narrow.includes(name) ? narrowName(name) : name);

  const whole = {
    name: 'tailgauge',
    input: [...[...fed].map(([name, { shape }]) => declare(name, shape)), ...writer.inputs.values()],
    output: [...graph.outputs].map(([name, { shape }]) => declare(name, shape)),
    initializer: [
      ...inFiles.map(([name, tensor]) => ({ name: storedName(name), ...pointer(tensor, weightsFolder) })),
      ...main.initializer,
    ],
    node: [
      ...narrow
        .filter((name) => writer.readWide.has(name))
        .map((name) => node('Cast', [storedName(name)], [name], { to: { int: DataType.FLOAT } })),
      ...main.node,
    ],
  } satisfies MessageInitShape<typeof GraphProtoSchema>;

  const model = create(ModelProtoSchema, { irVersion: IR_VERSION, opsetImport: OPSETS, graph: whole });
  return {
    bytes: toBinary(ModelProtoSchema, model),
    inputs: whole.input.map(({ name }) => name),
    fed,
    weightsFolder,
  };
}

const narrowName = (name: string) => `${name}.stored`;

/** Writes a graph and those inside it. All share the inputs and the weights, which it collects. */
class Writer {
  readonly inputs = new Map<string, ReturnType<typeof declare>>();
  readonly stored = new Map<Weight, string>();
  /** The names of the weights that some node reads in float32. */
  readonly readWide = new Set<string>();
  readonly #staysNarrow: (weight: Weight) => boolean;
  #named = 0;

  constructor(staysNarrow: (weight: Weight) => boolean) {
    this.#staysNarrow = staysNarrow;
  }

  /** `outer` names the values of the graph around this one. */
  write(
    { outputs, given = new Map<Value, string>(), parameters = [], captured = [] }: Body,
    outer?: (value: Value) => string,
  ) {
    const initializer: MessageInitShape<typeof TensorProtoSchema>[] = [];
    const names = new Map<unknown, string>(
      outer
        ? captured.map((value) => [identity(value), outer(value)])
        : [...outputs].map(([name, value]) => [value, name]),
    );
    const introduce = (value: Value): string => {
      const { origin, shape } = value;
      const fedAs = origin.kind === 'input' ? origin.name : given.get(value);
      // An idle branch is fed stand-ins of any shape. Shapes that are half known also slow the runtime's planner.
      if (fedAs) this.inputs.set(fedAs, declare(fedAs, outer ? undefined : shape, typeOf(value)));
      const known = origin.kind === 'stored' ? this.stored.get(origin.tensor) : fedAs;
      const name = known ?? `v${this.#named++}`;
      if (origin.kind === 'stored') {
        this.stored.set(origin.tensor, name);
        if (origin.narrow) return narrowName(name);
        this.readWide.add(name);
      }
      const data = inlineData(value);
      if (data) initializer.push({ name, dims: shape.map((size) => BigInt(size ?? 0)), ...data });
      return name;
    };
    const nameOf = (value: Value): string => {
      const key = identity(value);
      if (!names.has(key)) names.set(key, introduce(value));
      return names.get(key) as string;
    };

    const described = operationsBehind([...outputs.values()], new Set([...given.keys(), ...captured]));
    const operations = described.flatMap((operation) => {
      const result = withNarrowWeights(operation, this.#staysNarrow);
      if (!result) return [operation];
      names.set(result, nameOf(operation.outputs[0]));
      return operationsBehind([result], new Set(operation.inputs));
    });
    const nodes = operations.map(({ type, inputs, outputs, attributes, bodies = {} }) => {
      const inner = Object.entries(bodies);
      const own = inputs.slice(0, inputs.length - inner.flatMap(([, body]) => body.captured ?? []).length);
      const written = node(type, own.map(nameOf), outputs.map(nameOf), attributes);
      for (const [name, body] of inner) {
        written.attribute.push({ name, type: AttributeType.GRAPH, g: { name, ...this.write(body, nameOf) } });
      }
      return written;
    });
    return {
      // A loop insists on knowing that its index and its condition are scalars.
      input: parameters.map((value) =>
        declare(nameOf(value), value.shape.length ? undefined : [], typeOf(value)),
      ),
      output: [...outputs.values()].map((value) => ({ name: nameOf(value) })),
      initializer,
      node: nodes,
    };
  }
}

/** Equal constants are written once: the runtime's optimiser takes time for each. */
function identity(value: Value): unknown {
  const { origin, shape } = value;
  if (origin.kind === 'constant') return JSON.stringify([origin, shape]);
  return origin.kind === 'array' ? origin.data : value;
}

function declare(name: string, shape: Shape | undefined, type: ElementType = 'float32') {
  return { name, type: { value: { case: 'tensorType' as const, value: tensorType(shape, type) } } };
}

function node(type: string, input: string[], output: string[], attributes: Attributes) {
  const parts = type.split('.');
  return {
    opType: parts.pop(),
    domain: parts.join('.'),
    input,
    output,
    attribute: Object.entries(attributes).map(([name, value]) => attribute(name, value)),
  };
}

function tensorType(shape: Shape | undefined, type: ElementType) {
  const dim = shape?.map((size) =>
    size === null ? {} : { value: { case: 'dimValue' as const, value: BigInt(size) } },
  );
  return { elemType: ELEMENT_TYPES[type], shape: dim && { dim } };
}

function inlineData({ origin }: Value) {
  if (origin.kind === 'array') {
    const { buffer, byteOffset, byteLength } = origin.data;
    const ofBytes = origin.data instanceof Int8Array ? DataType.INT8 : DataType.UINT8;
    const dataType = origin.data instanceof Float32Array ? DataType.FLOAT : ofBytes;
    return { dataType, rawData: new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength) };
  }
  if (origin.kind !== 'constant') return undefined;
  const { values, type } = origin;
  const data =
    type === 'int64'
      ? { int64Data: values.map(BigInt) }
      : { [type === 'int32' ? 'int32Data' : 'floatData']: values };
  return { dataType: ELEMENT_TYPES[type], ...data };
}

function pointer({ file, offset, length, dtype, shape }: StoredTensor, weightsFolder = '') {
  const place = { location: relative(weightsFolder, file), offset, length };
  return {
    dims: shape.map(BigInt),
    dataType: WEIGHT_TYPES[dtype],
    dataLocation: DataLocation.EXTERNAL,
    externalData: Object.entries(place).map(([key, value]) => ({ key, value: String(value) })),
  };
}

function attribute(name: string, value: Attributes[string]): MessageInitShape<typeof AttributeProtoSchema> {
  if (typeof value === 'string') return { name, type: AttributeType.STRING, s: Buffer.from(value) };
  if (Array.isArray(value)) return { name, type: AttributeType.INTS, ints: value.map(BigInt) };
  if ('int' in value) return { name, type: AttributeType.INT, i: BigInt(value.int) };
  return { name, type: AttributeType.FLOAT, f: value.float };
}

function commonFolder(files: string[]): string | undefined {
  if (!files.length) return undefined;
  let folder = dirname(files[0]);
  while (files.some((file) => relative(folder, file).startsWith(`..${sep}`))) folder = dirname(folder);
  return folder;
}
