import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Accumulator } from '../../src-main/estimation/accumulator.ts';
import { ErrorBudget } from '../../src-main/estimation/error-budget.ts';
import { StoppingRule } from '../../src-main/estimation/stopping.ts';
import { Engine } from '../../src-main/worker/engine.ts';
import { fixture, scratch } from '../models/folders.ts';
import { exact, expectCovered, tinyRequest, token } from './fixtures.ts';

const engine = new Engine();
const cacheFolder = scratch();

/** Runs an audit that keeps its checkpoint in `home`. With no answer when stopped, `result` is undefined. */
async function leg(home: string, settings: object, stopWhen = (_update) => false, prompt?: number[]) {
  const job = {
    request: tinyRequest({ event: token('lude'), decoding: { stopAtEos: false }, ...settings }),
    model: { folder: fixture('tiny-gpt2'), revision: null },
    cacheFolder,
    adapterFolder: join(home, 'adapter'),
    checkpointFolder: join(home, 'checkpoint'),
    prompt,
  };
  const stop = new AbortController();
  const updates = [];
  const onUpdate = (update) => void (updates.push(update), stopWhen(update) && stop.abort());
  const result = await engine.audit(job, { signal: stop.signal, onUpdate }).catch((error) => {
    if (error !== stop.signal.reason) throw error;
  });
  const of = (type) => updates.filter((update) => update.type === type);
  return {
    result: result && { ...result, seconds: 0 },
    steps: of('training').map(({ point }) => point.step),
    estimates: of('estimate').map(({ result }) => result.samples),
  };
}

const atStep = (step) => (update) => update.point?.step === step;
const atRollouts = (count) => (update) => update.result?.samples >= count;
const atPhase = (phase) => (update) => update.progress?.phase === phase;
const TRAINING = { steps: 6, batch: 16, rate: 1e-2 };

test('broken off in training, estimation and the cross-check, an audit ends as an unbroken one', async () => {
  const settings = { method: 'iu', event: token(' king'), samples: 600, training: TRAINING };
  const [whole, home] = [scratch(), scratch()];
  const unbroken = await leg(whole, settings);
  expect(unbroken.result.examples).not.toEqual([]);

  expect((await leg(home, settings, atStep(2))).steps).toEqual([1, 2]);
  expect(await leg(home, settings, atRollouts(256))).toMatchObject({
    steps: [3, 4, 5, 6],
    estimates: [128, 256],
  });
  expect((await leg(home, settings, atPhase('cross-checking'))).estimates[0]).toBe(256);
  const last = await leg(home, settings);
  expect(last.steps).toEqual([]);
  expect(last.result).toEqual(unbroken.result);
  const weights = (folder) => readFileSync(join(folder, 'adapter/adapter_model.safetensors'));
  expect(weights(home).equals(weights(whole))).toBe(true);
});

test.each([
  'iu-activation',
  'iu-logit-bias',
  'ce-activation',
  'ce-logit-bias',
  'weighted-ce-activation',
  'weighted-ce-logit-bias',
])('%s, broken off in training, ends as an unbroken audit', async (method) => {
  const event = { kind: 'all', targets: [' king', ' fox', ' the'] };
  const training = { steps: 4, batch: 32 };
  const settings = { method, event, training, samples: 512, crossCheck: false };
  const home = scratch();
  await leg(home, settings, atStep(2));
  const resumed = await leg(home, settings);
  expect(resumed.steps).toEqual([3, 4]);
  expect(resumed.result.probability).toBeGreaterThan(0);
  expect(resumed.result).toEqual((await leg(scratch(), settings)).result);
});

test.each(['auto', 'naive', 'first-completion'])(
  '%s, tightened to more samples, is the longer audit',
  async (method) => {
    const settings = { method, event: token(' king') };
    const home = scratch();
    await leg(home, { ...settings, samples: 300 });
    const tightened = await leg(home, { ...settings, samples: 700 });
    // Its whole batches. Those of plain rollouts double after the first.
    expect(tightened.estimates[0]).toBe(method === 'naive' ? 128 : 256);
    // Its floor also holds the texts of the short batch that it ended with before.
    const { floor, ...longer } = (await leg(scratch(), { ...settings, samples: 700 })).result;
    expect(tightened.result.floor).toBeGreaterThanOrEqual(floor);
    expect(tightened.result.diagnostics.logWeights).toEqual(longer.diagnostics.logWeights);
    const { probability, samples, relativeError, routes, examples } = longer;
    expect(tightened.result).toMatchObject({ probability, samples, relativeError, routes, examples });
  },
);

test('a tighter precision adds to the rollouts, and shows no first look on the way', async () => {
  const home = scratch();
  const first = await leg(home, { precision: 0.2 });
  const { result, estimates } = await leg(home, { precision: 0.02 });
  expect(estimates[0]).toBe(first.result.samples);
  expect(result.samples).toBeGreaterThan(first.result.samples);
  expect(result).toMatchObject({ stopped: 'precision', reliability: 'reliable' });
  expectCovered(result, exact(token('lude')));
});

test('rollouts that were blind to a route are not pooled with those that see it', async () => {
  const home = scratch();
  const blind = await leg(home, { method: 'guided', survey: 0, precision: 1e-6 }, atRollouts(2000));
  expect(blind.result.reliability).toBe('unreliable');
  const { result } = await leg(home, { method: 'guided' });
  expect(result.choices.join()).toContain('were left out');
  expectCovered(result, exact(token('lude')));
});

test('a damaged checkpoint only costs the work in it', async () => {
  const home = scratch();
  const settings = { method: 'naive', event: token(' king'), samples: 512 };
  const first = await leg(home, settings);
  const file = join(home, 'checkpoint/state');
  writeFileSync(file, readFileSync(file).fill(7, 200, 208));
  expect(await leg(home, settings)).toEqual(first);
});

test('the recorded prompt is the one that is continued', async () => {
  const settings = { method: 'first-completion', crossCheck: false, samples: 16 };
  const run = (prompt, ids) => leg(scratch(), { ...settings, prompt }, undefined, ids);
  expect(await run('Once upon', [5, 6])).toEqual(await run('The king', [5, 6]));
  expect(await run('Once upon', [5, 7])).not.toEqual(await run('Once upon', [5, 6]));
});

test('looks at the verdict carry on over a break, and end when a settled audit is tightened', () => {
  const goal = { precision: 0.2, confidence: 0.95, limit: 0.5 };
  const estimate = {
    basis: 'counted',
    accumulator: new Accumulator({ length: 1 }, null).add(Array(1024).fill([])),
  };
  const check = (goal, made, looks) => {
    const budget = new ErrorBudget(goal, { looks: made, endings: 0 });
    return Object.assign(new StoppingRule(goal, budget), { looks }).check(estimate);
  };
  const thirdLook = { stopped: 'verdict', confidence: 0.999 };
  expect(check(goal, 2, { next: 1024 })).toEqual(thirdLook);
  expect(check(goal, 3, { next: 2048, settledAt: 0.2 })).toEqual(thirdLook);
  expect(check({ ...goal, precision: 0.1 }, 3, { next: 1024, settledAt: 0.2 })).toBeUndefined();
});

test('each resumption that ends with a band against the limit pays for it', async () => {
  const settings = { method: 'naive', event: token(' king'), limit: exact(token(' king')) };
  const home = scratch();
  const levels = [];
  for (const precision of [0.5, 0.4, 0.3])
    levels.push((await leg(home, { ...settings, precision })).result.confidence);
  expect(levels).toEqual([0.975, 0.9938, 0.998]);
});
