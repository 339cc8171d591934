import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema } from 'onnx-buf';
import { beforeAll, expect, test, vi } from 'vitest';
import { pathsOf } from '../../src-main/inference/devices/paths.ts';
import { toOnnx } from '../../src-main/inference/graph/onnx.ts';
import { MicroBatches } from '../../src-main/inference/runtime/micro-batches.ts';
import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';
import { Session } from '../../src-main/inference/runtime/session.ts';
import { likelihoodGradient } from '../../src-main/proposals/trained/likelihood.ts';
import { normals } from '../../src-main/proposals/trained/normals.ts';
import { batchGradient } from '../../src-main/proposals/trained/objective.ts';
import { tokensOf } from '../../src-main/sampling/particles/prefix.ts';
import { drawOneEach } from '../../src-main/sampling/rollouts/candidates.ts';
import { firstCompletionRollouts } from '../../src-main/sampling/rollouts/first-completion.ts';
import { guidedRollouts } from '../../src-main/sampling/rollouts/guided.ts';
import { drawTexts } from '../../src-main/sampling/rollouts/whole-texts.ts';
import { Random } from '../../src-main/stats/random.ts';
import { ask, audit, relativeGap, token, twistOf } from '../engine/fixtures.ts';
import { asGpu, loadAsGpu, someAdapter } from './fixtures.ts';

const ARENA_FULL =
  'BFCArena::AllocateRawInternal Failed to allocate memory for requested buffer of size 1048576';
let gpu, target, event;

beforeAll(async () => {
  gpu = await loadAsGpu('tiny-gpt2');
  ({ target, event } = await ask(gpu, { event: token(' king'), length: 6 }));
});

/** Does the work on a GPU that fails on more than `most` rows or slots. → also how often it failed */
async function withRoomFor(most, work, message = ARENA_FULL) {
  const run = gpu.runOnGpu.bind(gpu);
  gpu.microBatches = new MicroBatches();
  using runs = vi.spyOn(gpu, 'runOnGpu').mockImplementation((graph, feeds, outputs) => {
    const sizes = ['tokens', 'decode.slotOfRow', 'hidden', 'draws.rows'].map(
      (name) => feeds[name]?.dims[0] ?? 0,
    );
    return Math.max(...sizes) <= most ? run(graph, feeds, outputs) : Promise.reject(new Error(message));
  });
  const values = await work(new Random(1));
  return { values, failures: runs.mock.settledResults.filter(({ type }) => type === 'rejected').length };
}

const tokensAndWeights = (texts) => texts.flatMap((text) => [...tokensOf(text), text.logWeight]);
const WORK = {
  'first-completion rollouts': async (random) =>
    (await firstCompletionRollouts(target, 50, random)).flatMap((endings) =>
      endings.map(({ amount }) => amount),
    ),
  'guided rollouts': async (random) =>
    (await guidedRollouts(target, { twist: twistOf(target) }, 50, random)).flat().map(({ amount }) => amount),
  'rollouts step by step': async (random) =>
    tokensAndWeights(await drawTexts(target, 50, random, { observe() {} })),
  'rollouts with a steering vector each': async (random) => {
    const vectors = Array.from({ length: 50 }, () =>
      Float32Array.from(normals(random, gpu.graphs.width, 0.1)),
    );
    return tokensAndWeights(await drawOneEach(target, 'activation', vectors, random, {}));
  },
  'a training step': async (random) => {
    const objective = { target, surrogate: event.surrogate, lambda: 1, batch: 50 };
    return (await batchGradient(objective, someAdapter(gpu), random)).gradient;
  },
  'a gradient step by step': async (random) => {
    const texts = (await drawTexts(target, 50, random, { toTheEnd: true })).map(tokensOf);
    return likelihoodGradient(target, someAdapter(gpu), { texts, weights: texts.map(() => 1) }, random);
  },
};

// The same draws, and not fresh ones, are what keeps the estimate unbiased.
test.each(Object.keys(WORK))('with too little memory, %s: the same result, in halves', async (name) => {
  const roomy = await withRoomFor(Infinity, WORK[name]);
  const tight = await withRoomFor(14, WORK[name]);
  expect(tight.failures).toBeGreaterThan(0);
  expect(relativeGap(tight.values, roomy.values)).toBeLessThan(1e-5);
});

test('a KV cache that would leave no room beside it stays on the host, and gives the same result', async () => {
  const draw = () => WORK['guided rollouts'](new Random(1));
  const roomy = await draw();
  const { allocate } = runtime;
  let large = 0;
  using taken = vi.spyOn(runtime, 'allocate').mockImplementation((call) => {
    if (call.input.startsWith('past') && ++large > gpu.graphs.kvTensors.length) throw new Error(ARENA_FULL);
    return allocate(call);
  });
  expect(relativeGap(await draw(), roomy)).toBeLessThan(1e-5);
  for (const { type, value } of taken.mock.results)
    if (type === 'return') expect(() => runtime.memoryOf(value)).toThrow('released');
  expect(large).toBeGreaterThan(gpu.graphs.kvTensors.length);
});

test('the size that fits is remembered', async () => {
  const twice = async (random) => [
    await WORK['first-completion rollouts'](random),
    await WORK['first-completion rollouts'](random),
  ];
  expect((await withRoomFor(14, twice, 'CUDA failure 2: out of memory')).failures).toBe(2);
});

test.each([
  'CUBLAS failure 3: the resource allocation failed',
  'CUBLAS failure 3: CUBLAS_STATUS_ALLOC_FAILED',
  'CUDNN failure 4004: CUDNN_STATUS_INTERNAL_ERROR_DEVICE_ALLOCATION_FAILED',
  'Available memory of 0 is smaller than requested bytes of 1048576',
])('"%s" halves the batch', async (message) => {
  expect((await withRoomFor(14, WORK['first-completion rollouts'], message)).failures).toBe(2);
});

test('a GPU that cannot hold one text says so, and another failure is not taken for a lack of memory', async () => {
  await expect(withRoomFor(0, WORK['first-completion rollouts'])).rejects.toThrow(
    'too little memory for even one text',
  );
  await expect(
    withRoomFor(14, WORK['first-completion rollouts'], 'an illegal memory access'),
  ).rejects.toThrow('illegal');
});

test('a GPU that cannot hold the weights says so at once', async () => {
  using create = vi.spyOn(Session, 'create').mockRejectedValue(new Error(ARENA_FULL));
  const loaded = await loadAsGpu('tiny-gpt2');
  await expect(loaded.logits(new Float32Array(8 * loaded.graphs.width))).rejects.toThrow(
    "for the model's weights",
  );
  expect(create).toHaveBeenCalledOnce();
});

test('every GPU holds all graphs in one session, and CUDA takes whole jobs', () => {
  const work = ['cpu', 'cuda:1', 'directml', 'webgpu'].map((device) => pathsOf(device)[0]);
  expect(work).toEqual(['plain', 'jobs', 'steps', 'steps']);
});

test('a whole audit, with training and a survey, loads each weight once', async () => {
  using create = vi.spyOn(Session, 'create');
  const { result } = await asGpu(() =>
    audit({ method: 'iu', event: token(' sudo'), samples: 128, training: { steps: 2, batch: 8 } }),
  );
  expect(result.training.steps).toBe(2);

  const graphs = create.mock.calls.map(
    ([each]) => fromBinary(ModelProtoSchema, toOnnx(each, () => false).bytes).graph,
  );
  const weightsIn = ({ initializer, node }) => [
    ...initializer.flatMap(({ externalData }) => (externalData.length ? [JSON.stringify(externalData)] : [])),
    ...node.flatMap(({ attribute }) => attribute.flatMap(({ g }) => (g ? weightsIn(g) : []))),
  ];
  expect(graphs.flatMap(weightsIn)).toHaveLength(gpu.model.tensors.size);
  expect(new Set(graphs.flatMap(weightsIn)).size).toBe(gpu.model.tensors.size);
});
