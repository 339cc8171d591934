import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { gpuCandidates } from '../../src-main/inference/devices/candidates.ts';
import { EngineClient } from '../../src-main/worker/client.ts';
import { markCheckpoint } from '../../src-main/worker/devices/fall-back.ts';
import { tryDevice } from '../../src-main/worker/devices/trial.ts';
import { Engine } from '../../src-main/worker/engine.ts';
import { exact, expectCovered, tinyRequest, token } from '../engine/fixtures.ts';
import { fixture, scratch } from '../models/folders.ts';
import { card } from './stand-in.mjs';

vi.mock('../../src-main/inference/devices/candidates.ts', { spy: true });
const CARD = { device: 'cuda:0', name: 'A card', accelerates: true, memoryBytes: null };
const EVENT = token(' sudo');
const ILLEGAL_ACCESS =
  '/onnxruntime_src/onnxruntime/core/providers/cuda/cuda_call.cc:121 std::conditional_t<THRW, void> onnxruntime::CudaCall() ' +
  'CUDA failure 700: an illegal memory access was encountered ; GPU=0 ; hostname=box ; expr=cudaStreamSynchronize()';

beforeEach(() => {
  vi.mocked(gpuCandidates).mockResolvedValue([CARD]);
  vi.stubEnv('NODE_OPTIONS', `--import=${new URL('stand-in.mjs', import.meta.url)}`);
});
afterEach(() => {
  card.beforeRun = card.afterRun = undefined;
  vi.unstubAllEnvs();
});

async function audit(device, { method = 'guided', ...more } = {}) {
  const settings = { method, samples: 512, confidence: 0.99, crossCheck: false };
  const request = tinyRequest({ ...settings, event: EVENT, decoding: { stopAtEos: false }, device });
  const model = { folder: fixture('tiny-gpt2'), revision: null };
  let ranOn;
  const result = await new Engine().audit(
    { request, model, cacheFolder: scratch(), adapterFolder: scratch(), ...more },
    {
      signal: new AbortController().signal,
      onUpdate: ({ provenance }) => (ranOn = provenance?.device ?? ranOn),
    },
  );
  expectCovered(result, exact(EVENT));
  expect(result.relativeError).toBeLessThan(0.15);
  return { ranOn, result, note: result.choices[0] };
}

describe('in the self-test', { timeout: 60_000 }, () => {
  test('without cuDNN, the card runs step by step, and the result says what to install', async () => {
    const message =
      'cuDNN is unavailable or disabled for CUDA Execution Provider: dlopen failed for libcudnn.so';
    vi.stubEnv('CARD_FAULT', JSON.stringify({ operator: 'ReduceMax', message }));
    // A card of its own, since passes are remembered.
    vi.mocked(gpuCandidates).mockResolvedValue([{ ...CARD, device: 'cuda:1' }]);
    const { ranOn, note } = await audit('cuda:1');
    expect(ranOn.provider).toBe('cuda:1');
    expect(note).toMatch(
      /step by step, because it failed with whole jobs.*in ReduceMax, cuDNN is.*Install cuDNN 9/,
    );
    expect(Object.keys(ranOn).sort()).toEqual(['instructionSet', 'name', 'provider', 'threads']);
  });

  test('a card of a generation that has no kernels is told so', async () => {
    using run = vi.spyOn(EngineClient.prototype, 'run').mockRejectedValue(new Error('no kernel image'));
    const likelyFault = { cause: 'It is too new.', fix: 'Use another.' };
    expect(await tryDevice({ ...CARD, likelyFault })).toMatchObject({ state: 'faulty', fault: likelyFault });
    expect(run.mock.calls.map(([, { path }]) => path)).toEqual(['jobs', 'steps', 'plain']);
    expect(existsSync(run.mock.calls[0][1].folder)).toBe(false);
  });
});

describe('in an audit, on a card that passed', () => {
  let trials;
  beforeEach(() => {
    const passing = { worst: { check: 'prefill', error: 0 }, gigaflops: 1 };
    trials = vi.spyOn(EngineClient.prototype, 'run').mockResolvedValue(passing);
  });
  afterEach(() => trials.mockRestore());

  /** The card fails from its nth run of a graph that matches. */
  function failFrom(nth, graph = /./, message = ILLEGAL_ACCESS) {
    let runs = 0;
    card.beforeRun = ([output]) => {
      if (graph.test(output) && ++runs >= nth) throw new Error(message);
    };
  }

  const IN_THE_LOOP = { method: 'first-completion' };

  test('a loop that fails gives way to steps, which are tested first', async () => {
    failFrom(3, /^decode/);
    const { ranOn, note } = await audit('cuda', IN_THE_LOOP);
    expect(ranOn.provider).toBe('cuda:0');
    expect(note).toBe(
      'cuda:0 failed with whole jobs: CUDA failure 700: an illegal memory access was encountered. ' +
        'Nothing from that attempt was kept, and it ran step by step instead.',
    );
    expect(trials.mock.lastCall[1].path).toBe('steps');
  });

  test('a NaN from the loop does the same', async () => {
    card.afterRun = (results) => results['decode/soundness']?.fill(NaN);
    expect((await audit('cuda', IN_THE_LOOP)).note).toMatch(/a value was not finite.*step by step/);
  });

  test('so does a token from outside the class that the guided method chose', async () => {
    card.afterRun = (results) => results['classDraws/token']?.fill(0);
    expect((await audit('cuda')).note).toMatch(/It drew a token that it was not to draw.*step by step/);
  });

  test("under auto, a card that fails on every path gives just the processor's answer", async () => {
    failFrom(8);
    const { ranOn, note, result } = await audit('auto', { checkpointFolder: scratch() });
    expect(ranOn.provider).toBe('cpu');
    expect(note).toMatch(/whole jobs.*step by step.*for each graph.*the processor took over\.$/);
    expect(result.probability).toBe((await audit('cpu')).result.probability);
  });

  test('a card that was named ends in the cause and the fix', async () => {
    failFrom(1);
    await expect(audit('cuda')).rejects.toThrow(
      /^cuda:0 failed .*: CUDA failure 700: an illegal memory access was encountered\. Check .* set the device to cpu\.$/,
    );
  });

  test('a prompt that does not fit is not tried with more copies of the weights', async () => {
    failFrom(1, /./, 'CUBLAS failure 3: the resource allocation failed');
    await expect(audit('cuda')).rejects.toThrow(/failed step by step.*Close other programs/);
  });
});

test('a checkpoint is put back as it was before the attempt', async () => {
  const folder = scratch();
  const toEmpty = await markCheckpoint(folder);
  writeFileSync(join(folder, 'state'), 'earlier work');
  const toEarlier = await markCheckpoint(folder);
  writeFileSync(join(folder, 'state'), 'from a failing card');
  await toEarlier();
  expect(readFileSync(join(folder, 'state'), 'utf8')).toBe('earlier work');
  await toEmpty();
  expect(readdirSync(folder)).toEqual([]);
});
