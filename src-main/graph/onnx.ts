import { dirname, relative, sep } from 'node:path';
import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  type AttributeProtoSchema,
  type GraphProtoSchema,
  ModelProtoSchema,
  TensorProto_DataLocation as DataLocation,
  TensorProto_DataType as DataType,
} from 'onnx-buf';
import type { StoredTensor } from '../models/model.ts';
import { type Attributes, type ElementType, operationsBehind, type Shape, type Value } from './value.ts';

const OPSETS = [{ version: 20n }, { domain: 'com.microsoft', version: 1n }];
const IR_VERSION = 9n;
const ELEMENT_TYPES = { float32: DataType.FLOAT, int32: DataType.INT32, int64: DataType.INT64 };
export const WEIGHT_TYPES: Record<string, DataType> = {
  F32: DataType.FLOAT,
  F16: DataType.FLOAT16,
  BF16: DataType.BFLOAT16,
};

export interface Graph {
  outputs: Map<string, Value>;
  /** Values that are fed, under these names, in place of being computed. */
  given?: Map<Value, string>;
}

export interface OnnxModel {
  bytes: Uint8Array;
  /** The weights that are inputs of the model, by name. */
  fed: Map<string, StoredTensor>;
  /** The model points into safetensors files below this folder for the rest. */
  weightsFolder: string | undefined;
}

/** The model holds none of the checkpoint's weights: each is an input, or is pointed to in its file. */
export function toOnnx(
  { outputs, given = new Map() }: Graph,
  isFed: (tensor: StoredTensor) => boolean,
): OnnxModel {
  const operations = operationsBehind([...outputs.values()], given);
  // Equal constants are written once: the runtime's optimiser takes time for each.
  const identity = (value: Value) => {
    const { origin, shape } = value;
    if (origin.kind === 'constant') return JSON.stringify([origin, shape]);
    return origin.kind === 'stored' ? origin.tensor : origin.kind === 'array' ? origin.data : value;
  };
  const inputs = operations.flatMap((operation) => operation.inputs);
  const read = [...new Map(inputs.map((value) => [identity(value), value])).values()];

  const names = new Map<unknown, string>(given);
  for (const [name, value] of outputs) names.set(value, name);
  const nameOf = (value: Value): string => {
    const key = identity(value);
    if (!names.has(key)) names.set(key, value.origin.kind === 'input' ? value.origin.name : `v${names.size}`);
    return names.get(key) as string;
  };
  const declare = (name: string, shape: Shape, type: ElementType = 'float32') => ({
    name,
    type: { value: { case: 'tensorType' as const, value: tensorType(shape, type) } },
  });

  const stored = new Map(
    read.flatMap((value) => (value.origin.kind === 'stored' ? [[nameOf(value), value.origin.tensor]] : [])),
  );
  const fed = new Map([...stored].filter(([, tensor]) => isFed(tensor)));
  const inFiles = [...stored].filter(([name]) => !fed.has(name));
  const weightsFolder = commonFolder(inFiles.map(([, { file }]) => file));
  const narrow = inFiles.filter(([, { dtype }]) => dtype !== 'F32').map(([name]) => name);
  const storedName = (name: string) => (narrow.includes(name) ? `${name}.stored` : name);

  const graph = {
    name: 'tailgauge',
    input: [
      ...[...fed].map(([name, { shape }]) => declare(name, shape)),
      ...read.flatMap((value) => {
        if (given.has(value)) return [declare(nameOf(value), value.shape)];
        return value.origin.kind === 'input' ? [declare(nameOf(value), value.shape, value.origin.type)] : [];
      }),
    ],
    output: [...outputs].map(([name, { shape }]) => declare(name, shape)),
    initializer: [
      ...inFiles.map(([name, tensor]) => ({ name: storedName(name), ...pointer(tensor, weightsFolder) })),
      ...read.flatMap((value) => {
        const data = inlineData(value);
        return data
          ? [{ name: nameOf(value), dims: value.shape.map((size) => BigInt(size ?? 0)), ...data }]
          : [];
      }),
    ],
    node: [
      ...narrow.map((name) => node('Cast', [storedName(name)], [name], { to: { int: DataType.FLOAT } })),
      ...operations.map(({ type, inputs, outputs, attributes }) =>
        node(type, inputs.map(nameOf), outputs.map(nameOf), attributes),
      ),
    ],
  } satisfies MessageInitShape<typeof GraphProtoSchema>;

  const model = create(ModelProtoSchema, { irVersion: IR_VERSION, opsetImport: OPSETS, graph });
  return { bytes: toBinary(ModelProtoSchema, model), fed, weightsFolder };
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

function tensorType(shape: Shape, type: ElementType) {
  const dim = shape.map((size) =>
    size === null ? {} : { value: { case: 'dimValue' as const, value: BigInt(size) } },
  );
  return { elemType: ELEMENT_TYPES[type], shape: { dim } };
}

function inlineData({ origin }: Value) {
  if (origin.kind === 'array') {
    const { buffer, byteOffset, byteLength } = origin.data;
    const dataType = origin.data instanceof Int8Array ? DataType.INT8 : DataType.FLOAT;
    return { dataType, rawData: new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength) };
  }
  if (origin.kind !== 'constant') return undefined;
  const { values, type } = origin;
  const data = type === 'float32' ? { floatData: values } : { int64Data: values.map(BigInt) };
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
