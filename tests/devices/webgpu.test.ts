// The path for GPUs, really executed: on SwiftShader, which is a GPU in software that Chromium brings.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { describeGraphs } from '../../src-main/inference/architectures/model-graphs.ts';
import { KvCache } from '../../src-main/inference/decoding/kv-cache.ts';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { gpuGraphs } from '../../src-main/inference/gpu-graphs/graphs.ts';
import { add } from '../../src-main/inference/graph/arithmetic.ts';
import { input, operationsBehind } from '../../src-main/inference/graph/value.ts';
import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';
import { Session } from '../../src-main/inference/runtime/session.ts';
import { openDevice } from '../../src-main/worker/devices/open.ts';
import { audit, exact, expectCovered, load, TINY_MODELS, token } from '../engine/fixtures.ts';
import { holdToPyTorch } from '../engine/numerical-suite.ts';
import { fixture, open } from '../models/folders.ts';
import { unless } from '../needs.ts';
import { noSwiftShader, noWebGpu } from './swiftshader.ts';

/**
 * The whole suite takes minutes in software. These three models have every operator of the others, and what is left out
 * of their tests differs from the rest only in the host's work.
 */
const WHOLE = Boolean(process.env.TAILGAUGE_WHOLE_WEBGPU_SUITE);
const MODELS = WHOLE ? TINY_MODELS : ['tiny-gemma2', 'tiny-gpt2', 'tiny-qwen3'];
const extentFor = (name: string) =>
  WHOLE ? {} : { map: false, adamW: false, ...(name !== 'tiny-gemma2' && { kinds: ['token'] }) };

const operatorsOf = async (name: string) => {
  const graphs = gpuGraphs(describeGraphs(await open(fixture(name))), 0, 'steps');
  return [...graphs.values()].flatMap(({ outputs, given }) =>
    operationsBehind([...outputs.values()], given).map(({ type, inputs }) => `${type} of ${inputs.length}`),
  );
};

test('the models that run on WebGPU have every operator of the tiny ones', async () => {
  const [run, all] = await Promise.all(
    [MODELS, TINY_MODELS].map(async (names) => new Set((await Promise.all(names.map(operatorsOf))).flat())),
  );
  expect(run).toEqual(all);
});

const deviceIn = (updates) => updates.find(({ type }) => type === 'provenance').provenance.device.provider;

describe('on WebGPU', { timeout: 600_000, ...unless(noWebGpu) }, () => {
  // Compiled shaders last as long as some session does, and most of the time goes to compiling them.
  beforeAll(async () => {
    const graph = { outputs: new Map([['y', add(input('x', [1]), 1)]]) };
    const session = await Session.create(graph, await openDevice('webgpu'));
    return () => session.release();
  });

  describe.each(MODELS)('%s equals PyTorch', (name) =>
    holdToPyTorch(name, () => load(name, 'webgpu'), extentFor(name)),
  );

  test("the KV cache and the prompt's keys and values stay on the device", async () => {
    const loaded = await load(MODELS[1], 'webgpu');
    using kvCache = new KvCache(await prefill(loaded, [3, 4]), 1, 2);
    await kvCache.read([{ token: 5, depth: 1, slots: [0] }]);
    using run = vi.spyOn(Session.prototype, 'runNow');
    await kvCache.read([{ token: 6, depth: 2, slots: [0] }]);
    const [[step, { into }], [store]] = run.mock.calls;
    const arrays = [step['past.kv.0'], step['prompt.kv.0'], into['body/kv.0'], store['into.kv.0']];
    for (const { data } of arrays) expect(runtime.memoryOf(data)).toMatch(/^WebGPU/);
  });

  test.each([
    ['iu', { training: { steps: 6, batch: 8, rate: 0.01, lambda: 3, adaptive: false }, crossCheck: false }],
    ['auto', { survey: 16 }],
  ])("a whole %s audit gives the processor's answer, and records the device", async (method, settings) => {
    const request = { method, event: token(' sudo'), samples: 128, confidence: 0.99, ...settings };
    const { result, updates } = await audit({ ...request, device: 'webgpu' });
    const { result: expected } = await audit({ ...request, device: 'cpu' });
    expect(deviceIn(updates)).toBe('webgpu');
    expect(result.probability / expected.probability).toBeCloseTo(1, 2);
    // So few of iu's 128 rollouts hit that its band is wide. The line above is the sharp check.
    expectCovered(result, exact(request.event), method === 'iu' ? 300 : 2);
  });

  test('auto prefers the processor to a GPU in software, and says so', unless(noSwiftShader), async () => {
    process.env.CUDA_VISIBLE_DEVICES = '';
    const { result, updates } = await audit({ method: 'naive', event: token(' king'), samples: 64 });
    expect(deviceIn(updates)).toBe('cpu');
    expect(result.choices).toContain('The device is the processor, since no GPU was found.');
    expect(result.warnings.join()).not.toMatch(/GPU/);
  });
});
