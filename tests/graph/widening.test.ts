import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema, TensorProto_DataType as DataType } from 'onnx-buf';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { describeGraphs } from '../../src-main/inference/architectures/model-graphs.ts';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { gpuCandidates } from '../../src-main/inference/devices/candidates.ts';
import { chooseBest } from '../../src-main/inference/devices/choice.ts';
import { toOnnx } from '../../src-main/inference/graph/onnx.ts';
import { BLOCK } from '../../src-main/inference/graph/widening.ts';
import { LoadedModel } from '../../src-main/inference/runtime/loaded-model.ts';
import { Session } from '../../src-main/inference/runtime/session.ts';
import {
  memoryNeeded,
  processorHoldsAsStored,
  storedBytes,
  widenedBytes,
} from '../../src-main/models/footprint.ts';
import { openDevice } from '../../src-main/worker/devices/open.ts';
import { audit, relativeGap, token } from '../engine/fixtures.ts';
import { holdToPyTorch } from '../engine/numerical-suite.ts';
import { adapterFolder, casesOf, logProbsAfter, openChoice } from '../models/fine-tunes.ts';
import { fixture, open, scratch } from '../models/folders.ts';

vi.mock('../../src-main/inference/devices/candidates.ts', { spy: true });
vi.mock('../../src-main/worker/devices/trial.ts', () => ({
  tryDevice: async ({ device, name }) => ({ device, name, measurements: { path: 'jobs' } }),
}));

const blocksOf = (weights) => vi.spyOn(BLOCK, 'weights', 'get').mockReturnValue(weights);
const loadAsStored = async (folder, path = 'plain') =>
  new LoadedModel(await open(folder), { ...(await openDevice('cpu')), path, holdsAsStored: true });

function copyOf(name) {
  const folder = scratch();
  cpSync(fixture(name), folder, { recursive: true });
  return folder;
}

// Blocks of 700 weights part every larger matrix unevenly. Qwen2 has biases.
describe.each([
  ['tiny-llama', 'fp16', 'plain', 2 ** 26],
  ['tiny-qwen2', 'bf16', 'plain', 700],
  ['tiny-gemma2', 'bf16', 'jobs', 1024],
])('%s, held in %s on the %s path, equals PyTorch', (name, _, path, block) => {
  beforeAll(() => {
    const spy = blocksOf(block);
    return () => spy.mockRestore();
  });
  holdToPyTorch(name, () => loadAsStored(fixture(name), path), {
    kinds: ['token'],
    map: false,
    adamW: false,
  });
});

test.each([
  ['llama', 'rslora', 'plain'],
  ['gemma2', 'resized-and-saved', 'steps'],
])(
  '%s with a %s adapter on the %s path has the probabilities of widened weights',
  async (family, kind, path) => {
    vi.stubEnv('TAILGAUGE_HOME', scratch());
    onTestFinished(vi.unstubAllEnvs);
    using create = vi.spyOn(Session, 'create');
    const { tokens, logProbs } = casesOf(family)[kind];
    const model = await openChoice(adapterFolder(family, kind));
    const found = await logProbsAfter(model, tokens, { path, holdsAsStored: true });
    // A GPU's second session has no weights.
    expect(create.mock.calls.map((call) => call[3])).toEqual(path === 'plain' ? [true] : [true, undefined]);
    expect(relativeGap(found, await logProbsAfter(model, tokens))).toBeLessThan(1e-6);
    expect(Math.max(...logProbs.map((value, id) => Math.abs(value - found[id])))).toBeLessThan(1e-4);
  },
);

test('an audit on a machine with little memory has the estimate of widened weights', async () => {
  using create = vi.spyOn(Session, 'create');
  const settings = { method: 'guided', event: token(' sudo'), length: 3, samples: 64, crossCheck: false };
  const estimate = async () => {
    // A folder of its own, so that the engine loads it again.
    const folder = copyOf('tiny-qwen2');
    return (await audit(settings, { folder, cacheFolder: scratch() })).result.probability;
  };
  const widened = await estimate();
  create.mockClear();
  using memory = vi.spyOn(process, 'constrainedMemory');
  memory.mockReturnValue(100_000);
  expect((await estimate()) / widened).toBeCloseTo(1, 4);
  expect(create.mock.calls.map((call) => call[3])).toEqual([true]);
});

test('no matrix can be widened ahead of its use', async () => {
  using block = blocksOf(700);
  const { build } = describeGraphs(await open(fixture('tiny-gemma2')));
  for (const [name, describeGraph] of Object.entries(build)) {
    const { graph } = fromBinary(
      ModelProtoSchema,
      toOnnx(describeGraph(), () => false, undefined, true).bytes,
    );
    const matrices = graph.initializer.filter(
      ({ dataType, dims }) => dataType === DataType.BFLOAT16 && dims.length > 1,
    );
    expect(matrices.length, name).toBeGreaterThan(0);
    const varying = new Set(graph.input.map((input) => input.name));
    for (const { input, output } of graph.node) {
      if (input.some((value) => varying.has(value))) output.forEach((value) => varying.add(value));
      else expect(matrices.filter((matrix) => input.includes(matrix.name))).toEqual([]);
    }
  }
  expect(block).toHaveBeenCalled();
});

test('weights that are written to while they are mapped stop the work', async () => {
  const folder = copyOf('tiny-gemma2');
  const loaded = await loadAsStored(folder);
  onTestFinished(() => loaded.unload());
  await prefill(loaded, [30, 31]);
  utimesSync(join(folder, 'model.safetensors'), 1, 1);
  await expect(prefill(loaded, [30, 31])).rejects.toThrow('changed while the model was running');
});

describe('the rule for memory', () => {
  const weighing = (length) => ({ tensors: new Map([['w', { shape: [2e9], length }]]) });

  test('the processor widens what a quarter of its memory holds', () => {
    const held = (length, memory) => processorHoldsAsStored(weighing(length), memory);
    expect([held(4e9, 31e9), held(4e9, 32e9), held(8e9, 16e9)]).toEqual([true, false, false]);
  });

  test('what an adapter changes counts in float32', async () => {
    const [base, tuned] = [
      await open(fixture('tiny-qwen2')),
      await openChoice(fixture('tiny-qwen2'), fixture('tiny-qwen2/adapter')),
    ];
    expect(storedBytes(base)).toBe(widenedBytes(base) / 2);
    const adapted = [...base.tensors].filter(([name]) => /self_attn\.\w+\.weight/.test(name));
    expect(storedBytes(tuned)).toBe(adapted.reduce((sum, [, { length }]) => sum + length, storedBytes(base)));
  });

  test('CUDA holds weights as stored only where float32 does not fit', async () => {
    const model = await open(fixture('tiny-qwen2'));
    const [stored, widened] = [storedBytes(model), widenedBytes(model)].map(memoryNeeded);
    const found = [];
    for (const freeBytes of [widened, stored, stored - 1]) {
      vi.mocked(gpuCandidates).mockResolvedValueOnce([
        { device: 'cuda:0', name: 'Card', accelerates: true, freeBytes },
      ]);
      const { provider, holdsAsStored = false } = await openDevice('auto', model);
      found.push([provider, holdsAsStored]);
    }
    expect(found).toEqual([
      ['cuda:0', false],
      ['cuda:0', true],
      ['cpu', false],
    ]);
  });

  test('a card that holds a model only as stored is taken through CUDA alone', async () => {
    const gpus = ['cuda:0', 'webgpu'].map((device) => ({
      device,
      name: 'Card',
      accelerates: true,
      memoryBytes: 24e9,
    }));
    const choose = async (broken) => {
      const trial = async ({ device, name }) =>
        device === broken
          ? { device, name, fault: { cause: 'It is broken.' } }
          : { device, name, measurements: { gigaflops: device === 'cpu' ? 1 : 100 } };
      return (await chooseBest({ gpus, trial }, 21.5e9, 41.5e9)).device;
    };
    expect([await choose(), await choose('cuda:0')]).toEqual(['cuda:0', 'cpu']);
  });
});
