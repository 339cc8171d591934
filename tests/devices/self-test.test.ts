import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { describeGraphs } from '../../src-main/inference/architectures/model-graphs.ts';
import { processor } from '../../src-main/inference/devices/candidates.ts';
import { asBranches, gpuGraphs } from '../../src-main/inference/gpu-graphs/graphs.ts';
import { operationsBehind } from '../../src-main/inference/graph/value.ts';
import { untestedDevice } from '../../src-main/inference/runtime/device.ts';
import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';
import { EngineClient } from '../../src-main/worker/client.ts';
import { BUILT_IN_MODELS, openBuiltIn } from '../../src-main/worker/devices/built-in-models.ts';
import { selfTest } from '../../src-main/worker/devices/self-test.ts';
import { TOLERANCE, tryDevice } from '../../src-main/worker/devices/trial.ts';
import { TINY_MODELS } from '../engine/fixtures.ts';
import { fixture, open, scratch } from '../models/folders.ts';
import { card } from './stand-in.mjs';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.useRealTimers();
  card.afterRun = undefined;
});

const testing = (device, path) => selfTest(untestedDevice({ device, name: '', path }), scratch());

test.each([
  ['cpu', 'plain'],
  ['cuda:0', 'jobs'],
])('a sound %s passes with room to spare', async (device, path) => {
  expect((await testing(device, path)).error).toBeLessThan(TOLERANCE / 5);
});

test('products in TF32 fail', async () => {
  vi.stubEnv('CARD_FAULT', JSON.stringify({ tf32: true }));
  expect((await testing('cuda:0', 'plain')).error).toBeGreaterThan(5 * TOLERANCE);
});

test.each([
  ['KV cache', 'plain', /^kv\./],
  ['gradient', 'steps', /^bodyBackward/],
  ['loop under truncation', 'jobs', /^decode.logProbability/],
  ['draws by class', 'jobs', /^classMasses.logMasses/],
  ['training step', 'jobs', /^objective/],
])('the check of the %s fails if that is off by a thousandth', async (check, path, outputs) => {
  card.afterRun = (results, into) => {
    // A step's keys and values are written in place, and the prompt's are left alone.
    const written = Object.entries(into).map(([name, { data }]) => [name, data]);
    for (const [name, data] of check === 'KV cache' ? written : Object.entries(results))
      if (outputs.test(name)) data.set(data.map((x) => x * 1.001));
  };
  const worst = await testing('cuda:0', path);
  expect(worst.error).toBeGreaterThan(TOLERANCE);
  // A gradient is read through the cache too.
  expect(check === 'KV cache' ? [check, 'gradient'] : [check]).toContain(worst.check);
});

test('a GPU that does not store keys and values in place fails', async () => {
  const { runSession } = runtime;
  vi.spyOn(runtime, 'runSession').mockImplementation((call) => {
    const stores = 'kv.0' in call.into && !ArrayBuffer.isView(call.into['kv.0'].data);
    const isStep = stores && call.feeds.every(({ data }) => !(data instanceof Float32Array));
    return runSession(isStep ? { ...call, into: {}, outputs: ['kv.0'] } : call);
  });
  // What was never stored may be no number.
  const worst = await testing('cuda:0', 'steps').catch((error) => ({
    error: /not finite/.test(error.message) ? Infinity : NaN,
  }));
  expect(worst.error).toBeGreaterThan(TOLERANCE);
});

test('the built-in models have every operator of every family', async () => {
  const inside = ({ outputs, given }) =>
    operationsBehind([...outputs.values()], given).flatMap(({ type, bodies = {} }) => [
      type,
      ...Object.values(bodies).flatMap(inside),
    ]);
  const operatorsOf = async (models) =>
    new Set(
      (await Promise.all(models)).flatMap((model) =>
        inside(asBranches(gpuGraphs(describeGraphs(model), model.vocabulary.size, 'jobs'))),
      ),
    );
  expect(await operatorsOf(BUILT_IN_MODELS.map((model) => openBuiltIn(model, scratch())))).toEqual(
    await operatorsOf(TINY_MODELS.map((name) => open(fixture(name)))),
  );
});

test('a device that fails is not ready', async () => {
  const worst = { check: 'gradient', error: 4e-4 };
  vi.spyOn(EngineClient.prototype, 'run').mockResolvedValue({ worst, gigaflops: 1 });
  expect(await tryDevice(processor())).toMatchObject({
    state: 'faulty',
    measurements: null,
    fault: { cause: expect.stringContaining('gradient is off by 4.0e-4') },
  });
});

function engineThat(code: string) {
  const file = join(scratch(), 'fault.mjs');
  writeFileSync(file, code);
  vi.stubEnv('NODE_OPTIONS', `--import=${pathToFileURL(file)}`);
}

test('a crash costs only the trial', async () => {
  engineThat('process.exit(139);');
  expect((await tryDevice(processor())).fault.cause).toBe(
    'It could not run the self-test: its process exited with status 139.',
  );
});

test('a crash in an audit names the device', async () => {
  engineThat(`
    import { serialize } from 'node:v8';
    const update = { type: 'provenance', provenance: { device: { provider: 'cuda:0' } } };
    process.send(serialize({ type: 'update', update }).toString('base64'), () => process.exit(139));
    await new Promise(() => setInterval(() => {}, 1000));`);
  const engine = new EngineClient();
  await expect(engine.run('audit', {})).rejects.toThrow(
    /status 139\. It was running on cuda:0.*device to cpu/,
  );
  engine.close();
});

test('a hang costs only the trial', async () => {
  engineThat('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);');
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const trial = tryDevice(processor());
  while (!vi.getTimerCount()) await new Promise(setImmediate);
  await vi.advanceTimersByTimeAsync(180_000);
  expect((await trial).fault.cause).toMatch(/no answer in 180 s/);
});
