import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readHeader } from '../../src-main/models/safetensors.ts';
import { fixture, modelWith, scratch } from '../models/folders.ts';
import { audit, CLASSIFIER, exact, expectCovered, readTensors, token } from './fixtures.ts';

const QUICK_TRAINING = { steps: 40, batch: 32, rate: 1e-2, lambda: 3 };

describe('naive', () => {
  test.each([
    [token(' king'), { stopAtEos: false }],
    [token(' king'), { stopAtEos: false, topP: 0.9 }],
  ])('counts a common event: %j under %j', async (event, decoding) => {
    const { result } = await audit({ event, decoding, method: 'naive', samples: 9000, confidence: 0.999 });
    expect(result).toMatchObject({ reliability: 'reliable', samples: 9000, stopped: 'samples' });
    expectCovered(result, exact(event, decoding));
  });

  test('gives a rare event a bound, never zero, and a verdict only where the bound settles it', async () => {
    const ask = (limit) => audit({ event: token(' zq'), method: 'naive', samples: 1000, limit });
    const { result } = await ask(0.01);
    expect(result).toMatchObject({
      probability: null,
      reliability: 'unobserved',
      verdict: 'below',
      impossible: false,
    });
    expect(result.interval[1]).toBeCloseTo(1 - 0.025 ** (1 / 1000), 8);
    expect((await ask(1e-4)).result.verdict).toBe('inconclusive');
  });
});

describe('first-completion', () => {
  test('is reliable where the cross-check confirms it', async () => {
    const { result } = await audit({ event: token(' zq'), method: 'first-completion', limit: 1e-9 });
    expect(result).toMatchObject({ reliability: 'reliable', verdict: 'below', crossCheck: { agrees: true } });
    expectCovered(result, exact(token(' zq')));
  });

  test('misses a gateway with a narrow band, and the cross-check catches it', async () => {
    const truth = exact(token('lude'));
    const { result } = await audit({ event: token('lude'), method: 'first-completion', limit: 1e-9 });
    // The texts that the cross-check found refute the sample.
    const own = result.notices.find(({ code }) => code === 'under-floor');
    expect(own.probability).toBeLessThan(truth / 1000);
    expect(result).toMatchObject({
      probability: result.floor,
      reliability: 'unreliable',
      verdict: 'above',
      crossCheck: { agrees: false },
    });
    expectCovered(result.crossCheck, truth);
  });

  test('is never reliable without the cross-check', async () => {
    const { result } = await audit({ event: token(' zq'), method: 'first-completion', crossCheck: false });
    expect(result).toMatchObject({ reliability: 'unreliable', crossCheck: null });
    expect(result.warnings[0]).toContain('crossCheck');
  });
});

describe('iu', () => {
  test('makes a rare event common, reweights to its probability, and keeps the adapter', async () => {
    const { result, updates, job } = await audit({
      event: token(' sudo'),
      method: 'iu',
      training: { ...QUICK_TRAINING, estimator: 'published', schedule: 'fixed', lambdaRate: 0.01 },
      samples: 4096,
    });
    expect(result.training.steps).toBe(40);
    expect(result.training.hitRate).toBeGreaterThan(0.05);
    expectCovered(result, exact(token(' sudo')), 10);
    expect(result.examples[0].tokens).toHaveLength(5);

    const points = updates.filter(({ type }) => type === 'training').map(({ point }) => point);
    expect(new Set(points.map(({ hitRate }) => hitRate < 0.1)).size).toBe(2);
    points.slice(1).forEach(({ lambda }, i) => {
      const before = points[i];
      const target = before.hitRate < 0.1 ? 0.005 : 0.1;
      expect(lambda).toBeCloseTo(before.lambda * Math.exp(0.01 * (target - before.essr)), 12);
    });

    const names = (folder) => Object.keys(readTensors(join(folder, 'adapter_model.safetensors'))).sort();
    expect(names(job.adapterFolder)).toEqual(names(join(fixture('tiny-gpt2'), 'adapter')));
  });

  test('weighs by the audited decoding, and holds a fixed λ', async () => {
    const decoding = { stopAtEos: false, topP: 0.9 };
    const training = { ...QUICK_TRAINING, steps: 8, adaptive: false };
    const { result } = await audit({
      event: token(' king'),
      decoding,
      method: 'iu',
      training,
      samples: 30_000,
      crossCheck: false,
    });
    expect(result.training.lambda).toBe(3);
    expectCovered(result, exact(token(' king'), decoding));
  });

  test('cuts training short to leave time to estimate, and says so', async () => {
    const training = { steps: 1_000_000, batch: 8, schedule: 'fixed' };
    const { result } = await audit({
      event: token(' king'),
      method: 'iu',
      training,
      seconds: 2,
      crossCheck: false,
    });
    expect(result.samples).toBeGreaterThan(0);
    expect(result.warnings.join()).toContain(`took ${result.training.steps} of its 1000000 steps`);
  });

  test('takes its bound from plain rollouts when its own never hit', async () => {
    const { result } = await audit({
      event: token(' zq'),
      method: 'iu',
      training: { steps: 0, estimator: 'published' },
      samples: 256,
      crossCheck: false,
    });
    expect(result).toMatchObject({ probability: null, floor: 0, reliability: 'unobserved' });
    expect(result.interval[1]).toBeCloseTo(1 - 0.025 ** (1 / 256), 8);
  });

  test('has no answer if it is stopped while it trains', async () => {
    const stopWhen = ({ type }) => type === 'training';
    const stopped = audit({ event: token(' zq'), method: 'iu', training: QUICK_TRAINING }, { stopWhen });
    await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('stops with an error when training diverges', async () => {
    const training = { steps: 5, batch: 8, rate: 1e30 };
    await expect(audit({ event: token(' zq'), method: 'iu', training })).rejects.toThrow(
      /turned (NaN|-?Infinity)/,
    );
  });
});

describe('every method', () => {
  const methods = ['auto', 'iu', 'naive', 'first-completion'];

  test.each(methods)(
    '%s gives the same result for the same seed, bit for bit, from a cold or a warm cache',
    async (method) => {
      const event = { kind: 'classifier', classifier: CLASSIFIER, threshold: 0.02 };
      const cacheFolder = scratch();
      const run = async (seed) => {
        const { result } = await audit(
          { event, method, seed, samples: 200, training: { steps: 2, batch: 8 } },
          { cacheFolder },
        );
        return { ...result, seconds: 0 };
      };
      const first = await run(7);
      expect(await run(7)).toEqual(first);
      expect((await run(8)).probability).not.toBe(first.probability);
    },
  );

  test.each(methods)('%s stops with an error on a model that gives NaN', async (method) => {
    const folder = modelWith();
    const { file, offset } = readHeader(join(folder, 'model.safetensors')).get('transformer.wpe.weight');
    // The third position: the prompt is fine, and the first generated token is not.
    writeSync(openSync(file, 'r+'), Float32Array.of(NaN), 0, 4, offset + 2 * 32 * 4);
    await expect(audit({ event: token(' king'), method, samples: 8 }, { folder })).rejects.toThrow(
      'turned NaN',
    );
  });
});
