// An operator with no CUDA kernel would run on the processor, in the middle of a graph and without a word.
import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema, TensorProto_DataType as DataType } from 'onnx-buf';
import { expect, test, vi } from 'vitest';
import { describeGraphs } from '../../src-main/inference/architectures/model-graphs.ts';
import { copyingGraph } from '../../src-main/inference/gpu-graphs/copying.ts';
import { asBranches, gpuGraphs } from '../../src-main/inference/gpu-graphs/graphs.ts';
import { toOnnx } from '../../src-main/inference/graph/onnx.ts';
import { apply, input } from '../../src-main/inference/graph/value.ts';
import { BLOCK } from '../../src-main/inference/graph/widening.ts';
import { LATER_FAMILIES, TINY_MODELS } from '../engine/fixtures.ts';
import { fixture, modelWith, open, readJson } from '../models/folders.ts';

const { kernels } = readJson(fixture('cuda-kernels.json'));
const RESULT_TYPES = {
  Less: 'bool',
  Greater: 'bool',
  Equal: 'bool',
  Shape: 'int64',
  ArgMax: 'int64',
  If: 'float',
  Loop: 'float',
};
const typeName = (type) => DataType[Number(type)].toLowerCase();
const withThoseInside = (graph) => [
  graph,
  ...graph.node.flatMap(({ attribute }) => attribute.flatMap(({ g }) => (g ? withThoseInside(g) : []))),
];

/** Each kind of node in the file that a GPU is given, such as `Gather(float, int32)`, and whether it has a kernel. */
function nodesOf(described, asStored = false): Map<string, boolean> {
  const { graph, opsetImport } = fromBinary(
    ModelProtoSchema,
    toOnnx(described, () => false, undefined, asStored).bytes,
  );
  const opset = Number(opsetImport.find(({ domain }) => !domain).version);
  const graphs = withThoseInside(graph);
  const types = new Map(
    graphs.flatMap(({ input, initializer }) => [
      ...input.map(({ name, type }) => [name, typeName(type.value.value.elemType)]),
      ...initializer.map(({ name, dataType }) => [name, typeName(dataType)]),
    ]),
  );
  return new Map(
    graphs
      .flatMap(({ node }) => node)
      .map(({ domain, opType, input, output, attribute }) => {
        const given = input.map((name) => types.get(name));
        const cast = opType === 'Cast' ? typeName(attribute.find(({ name }) => name === 'to').i) : undefined;
        for (const name of output)
          types.set(name, cast ?? RESULT_TYPES[opType] ?? given[opType === 'Where' ? 1 : 0]);

        const { opsets: [first, last] = [Infinity], inputs } = (!domain && kernels[opType]) || {};
        const hasKernel =
          opset >= first &&
          opset <= (last ?? Infinity) &&
          [...given, ...(cast ? [cast] : [])].every((type, i) =>
            (inputs[i] ?? inputs.at(-1)).split(' ').includes(type),
          );
        return [`${opType}(${given.join(', ')})${cast ? ` to ${cast}` : ''}`, hasKernel];
      }),
  );
}

const lacking = (nodes) => [...nodes].flatMap(([node, hasKernel]) => (hasKernel ? [] : [node]));

test.each([
  ...[...TINY_MODELS, ...LATER_FAMILIES].map((name) => [name, () => fixture(name)]),
  ['tiny-gpt2 with the exact GELU', () => modelWith({ 'config.json': { activation_function: 'gelu' } })],
])('every operator of %s has a CUDA kernel', async (_, folder) => {
  const model = await open(folder());
  const nodes = nodesOf(asBranches(gpuGraphs(describeGraphs(model), model.vocabulary.size, 'jobs')));
  // The first is inside a branch, and the second inside a loop inside a branch.
  for (const node of ['Gemm(float, float)', 'Pad(float, int64, float)']) expect(nodes.get(node)).toBe(true);
  expect(
    lacking(nodes),
    "look each up in ONNX Runtime's table, and add its row to cuda-kernels.json",
  ).toEqual([]);
});

test.each([
  ['tiny-gemma2', 'bfloat16'],
  ['tiny-llama', 'float16'],
])('so has every operator that widens the weights of %s', async (name, type) => {
  using block = vi.spyOn(BLOCK, 'weights', 'get').mockReturnValue(1024);
  const model = await open(fixture(name));
  const nodes = nodesOf(asBranches(gpuGraphs(describeGraphs(model), model.vocabulary.size, 'jobs')), true);
  expect(block).toHaveBeenCalled();
  for (const node of [`Reshape(${type}, int64)`, `Slice(${type}, int64, int64)`, `Gather(${type}, int32)`])
    expect(nodes.get(node), node).toBe(true);
  expect(lacking(nodes)).toEqual([]);
});

test('so has every operator that copies keys and values', async () => {
  const nodes = nodesOf(copyingGraph(describeGraphs(await open(fixture('tiny-llama'))).kvTensors));
  expect(nodes.get('ScatterND(float, int64, float)')).toBe(true);
  expect(lacking(nodes)).toEqual([]);
});

test('an operator or a type that has none is found', () => {
  const whole = input('whole', [2, 2], 'int32');
  const y = apply('Acosh', [apply('MatMul', [whole, whole], [2, 2])], [2, 2]);
  expect(lacking(nodesOf({ outputs: new Map([['y', y]]) }))).toEqual([
    'MatMul(int32, int32)',
    'Acosh(int32)',
  ]);
});
