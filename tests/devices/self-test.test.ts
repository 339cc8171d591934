import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { EngineClient } from '../../src-main/engine/client.ts';
import { processor } from '../../src-main/engine/devices/candidates.ts';
import { selfTest } from '../../src-main/engine/devices/self-test.ts';
import { TOLERANCE, tryDevice } from '../../src-main/engine/devices/trial.ts';
import { openDevice } from '../../src-main/engine/runtime/device.ts';
import { Session, tensor } from '../../src-main/engine/runtime/session.ts';
import { scratch } from '../models/folders.ts';

const { run } = Session.prototype;
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

/** The self-test on a processor one of whose answers is replaced. */
async function spoiling(check: string, answer) {
  vi.spyOn(Session.prototype, 'run').mockImplementation(async function (feeds) {
    const compute = (changes = {}) => run.call(this, { ...feeds, ...changes });
    return {
      ...(await compute()),
      [check]: await answer(async (changes) => (await compute(changes))[check], feeds),
    };
  });
  return selfTest(await openDevice('cpu'));
}

function inTf32({ data, dims }) {
  const bits = new Uint32Array(data.slice().buffer).map((word) => (word + 0x1000) & ~0x1fff);
  return tensor(new Float32Array(bits.buffer), ...dims);
}

test('the processor passes with room to spare', async () => {
  expect((await selfTest(await openDevice('cpu'))).error).toBeLessThan(TOLERANCE / 5);
});

test.each([
  ['matrix product', 'in TF32', (compute, { x }) => compute({ x: inTf32(x) })],
  ['batched product', 'in TF32', (compute, { x }) => compute({ x: inTf32(x) })],
  ['softmax', 'that loses its tail', async (compute) => (await compute()).map((p) => (p < 1e-12 ? 0 : p))],
  ['GELU', 'with one NaN', async (compute) => (await compute()).with(7, NaN)],
  ['look-up', 'that is cut short', async (compute) => (await compute()).slice(0, -1)],
])('a %s %s fails', async (check, _, answer) => {
  const worst = await spoiling(check, answer);
  expect(worst.check).toBe(check);
  expect(worst.error).toBeGreaterThan(5 * TOLERANCE);
});

test('a device that fails is not ready', async () => {
  const worst = { check: 'softmax', error: 4e-4 };
  vi.spyOn(EngineClient.prototype, 'run').mockResolvedValue({ worst, gigaflops: 1 });
  expect(await tryDevice(processor())).toMatchObject({
    state: 'faulty',
    measurements: null,
    fault: { cause: expect.stringContaining('softmax is off by 4.0e-4') },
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

test('so does a hang', async () => {
  engineThat('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);');
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const trial = tryDevice(processor());
  await vi.advanceTimersByTimeAsync(90_000);
  expect((await trial).fault.cause).toMatch(/no answer in 90 s/);
});
