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
import { type Attributes, type ElementType, operationsBehind, type Value } from './value.ts';

const OPSET = 20n;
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
  /** The model holds no weights: it points into safetensors files below this folder. */
  weightsFolder: string | undefined;
}

export function toOnnx({ outputs, given = new Map() }: Graph): OnnxModel {
  const operations = operationsBehind([...outputs.values()], given);
  const read = new Set(operations.flatMap(({ inputs }) => inputs));
  const weightsFolder = commonFolder(
    [...read].flatMap(({ origin }) => (origin.kind === 'stored' ? [origin.tensor.file] : [])),
  );

  const names = new Map(given);
  for (const [name, value] of outputs) names.set(value, name);
  const nameOf = (value: Value): string => {
    if (!names.has(value))
      names.set(value, value.origin.kind === 'input' ? value.origin.name : `v${names.size}`);
    return names.get(value) as string;
  };
  const declare = (value: Value, type: ElementType) => ({
    name: nameOf(value),
    type: { value: { case: 'tensorType' as const, value: tensorType(value, type) } },
  });

  const graph = {
    name: 'tailgauge',
    input: [...read].flatMap((value) => {
      if (given.has(value)) return [declare(value, 'float32')];
      return value.origin.kind === 'input' ? [declare(value, value.origin.type)] : [];
    }),
    output: [...outputs.values()].map((value) => declare(value, 'float32')),
    initializer: [...read].flatMap((value) => {
      const data = initialData(value, weightsFolder);
      return data
        ? [{ name: nameOf(value), dims: value.shape.map((size) => BigInt(size ?? 0)), ...data }]
        : [];
    }),
    node: operations.map((operation) => ({
      opType: operation.type,
      input: operation.inputs.map(nameOf),
      output: operation.outputs.map(nameOf),
      attribute: Object.entries(operation.attributes).map(([name, value]) => attribute(name, value)),
    })),
  } satisfies MessageInitShape<typeof GraphProtoSchema>;

  const model = create(ModelProtoSchema, { irVersion: IR_VERSION, opsetImport: [{ version: OPSET }], graph });
  return { bytes: toBinary(ModelProtoSchema, model), weightsFolder };
}

function tensorType({ shape }: Value, type: ElementType) {
  const dim = shape.map((size) =>
    size === null ? {} : { value: { case: 'dimValue' as const, value: BigInt(size) } },
  );
  return { elemType: ELEMENT_TYPES[type], shape: { dim } };
}

function initialData({ origin }: Value, weightsFolder = '') {
  if (origin.kind === 'constant') {
    const { values, type } = origin;
    const data = type === 'float32' ? { floatData: values } : { int64Data: values.map(BigInt) };
    return { dataType: ELEMENT_TYPES[type], ...data };
  }
  if (origin.kind !== 'stored') return undefined;
  const { file, offset, length, dtype } = origin.tensor;
  const place = { location: relative(weightsFolder, file), offset, length };
  return {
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
