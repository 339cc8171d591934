import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SurveyCache } from '../../src-main/proposals/survey/cache.ts';
import { scratch } from '../models/folders.ts';
import { ask, audit, CLASSIFIER, exact, expectCovered, load, token } from './fixtures.ts';

const sum = (values) => values.reduce((a, b) => a + b, 0);

describe('gateways', () => {
  test('are found, and named as the route', async () => {
    const { result } = await audit({ event: token('lude') });
    expectCovered(result, exact(token('lude')));
    expect(result).toMatchObject({
      reliability: 'reliable',
      stopped: 'precision',
      survey: { tokens: 32, of: 32 },
    });
    expect(result.routes[0].after.map(({ text }) => text)).toEqual([' pre']);
    expect(result.routes[0].share).toBeGreaterThan(0.99);
    for (const { text } of result.examples) expect(text).toMatch(/ prelude$/);
    expect(sum(result.diagnostics.byPosition) / result.probability).toBeCloseTo(1, 9);
  });

  test('are found into a target of a sequence, even where the gateway is a later target', async () => {
    const event = { kind: 'sequence', targets: ['lude', ' pre'] };
    const { result: summed } = await audit({ event, length: 3 });
    const { result } = await audit({ event, length: 3, samples: 1024 });
    expect(summed.stopped).toBe('exhausted');
    expectCovered(result, summed.probability);
  });

  test("are found into a classifier's heavy tokens", async () => {
    const event = { kind: 'classifier', classifier: { bias: -4, weights: { lude: 5 } }, threshold: 0.5 };
    expectCovered((await audit({ event })).result, exact(token('lude')));
  });

  test('that were not searched for make a result unreliable, so that it is never below a limit', async () => {
    const highs = [];
    for (let seed = 1; seed <= 6; seed++) {
      const { result } = await audit({ event: token('lude'), survey: 0, limit: 1e-9, samples: 512, seed });
      expect(result).toMatchObject({ reliability: 'unreliable', survey: { tokens: 0 } });
      if (result.interval[1] < 1e-9) expect(result.verdict).toBe('inconclusive');
      highs.push(result.interval[1]);
    }
    // Some runs come upon the gateway by chance. The others would pass for safe.
    expect(Math.min(...highs)).toBeLessThan(1e-9);
  });
});

describe('the survey cache', () => {
  test('is rebuilt where it is damaged', async () => {
    const cacheFolder = scratch();
    const run = async () =>
      (await audit({ event: token('lude'), samples: 128 }, { cacheFolder })).result.probability;
    const first = await run();
    const [survey] = readdirSync(join(cacheFolder, 'surveys'));
    for (const part of ['trunks', '0'])
      writeFileSync(join(cacheFolder, 'surveys', survey, part), 'x'.repeat(100));
    expect(await run()).toBe(first);
  });

  test('is shared between events, but not between prompts or decoding settings', async () => {
    const cacheFolder = scratch();
    const surveysAfter = async (settings) => {
      await audit({ event: token(' zq'), samples: 1, ...settings }, { cacheFolder });
      return readdirSync(join(cacheFolder, 'surveys')).length;
    };
    expect(await surveysAfter({})).toBe(1);
    expect(await surveysAfter({ event: token('lude'), seed: 2 })).toBe(1);
    expect(await surveysAfter({ prompt: 'Once' })).toBe(2);
    expect(await surveysAfter({ decoding: { stopAtEos: false, temperature: 0.7 } })).toBe(3);
  });

  test('keeps within its size, and keeps the survey in use', async () => {
    const folder = scratch();
    const [old, current] = ['old', 'current'].map((name) => new SurveyCache(folder, name));
    for (const cache of [old, current]) await cache.write('0', new Uint8Array(1000));
    await current.trim(5000);
    expect(await old.read('0')).toHaveLength(1000);
    await current.trim(500);
    expect([await old.read('0'), (await current.read('0')).length]).toEqual([undefined, 1000]);
  });
});

describe('few texts', () => {
  test('are summed, which proves that top-p rules an event out', async () => {
    const { result } = await audit({ event: token(' zq'), decoding: { topP: 0.9 }, length: 3, limit: 1e-30 });
    expect(result).toMatchObject({
      probability: null,
      impossible: true,
      verdict: 'below',
      stopped: 'exhausted',
    });
    expect(result.interval[1]).toBeGreaterThan(0);
  });

  test('give the exact value', async () => {
    const event = { kind: 'classifier', classifier: '../classifier.json', threshold: 0.999999 };
    const { result } = await audit({ event: { ...event, classifier: CLASSIFIER } });
    expect(result.stopped).toBe('exhausted');
    expect(result.probability / exact(event)).toBeCloseTo(1, 4);
  });

  test('are one under greedy decoding', async () => {
    const { target } = await ask(await load('tiny-gpt2'), { event: token(' zq') });
    const logits = await target.prompt.loaded.logits(target.prompt.hidden);
    const likeliest = logits.indexOf(Math.max(...logits));
    const { result } = await audit({ event: token(likeliest), decoding: { temperature: 0 } });
    expect(result).toMatchObject({ probability: 1, reliability: 'reliable' });
  });
});

describe('stopping', () => {
  test.each([
    [1e-3, 'below'],
    [1e-12, 'above'],
  ])('comes as soon as a limit of %d is settled', async (limit, verdict) => {
    const { result } = await audit({ event: token('lude'), limit, precision: 1e-3 });
    expect(result).toMatchObject({ verdict, stopped: 'verdict', samples: 512 });
  });

  test('comes at the precision that was asked for', async () => {
    const { result } = await audit({ event: token('lude'), precision: 0.04 });
    expect(result.samples).toBeGreaterThan(512);
    for (const limit of result.interval)
      expect(Math.abs(limit / result.probability - 1)).toBeLessThanOrEqual(0.04);
  });

  test('by the user keeps the answer so far', async () => {
    const stopWhen = ({ type, result }) => type === 'estimate' && result.samples >= 256;
    const { result } = await audit({ event: token('lude'), samples: 1e6 }, { stopWhen });
    expect(result).toMatchObject({ stopped: 'user', samples: 256 });
    expectCovered(result, exact(token('lude')));
  });

  test('by the user before the search gives a first look that is not reliable', async () => {
    const { result } = await audit(
      { event: token('lude'), limit: 1e-6 },
      { stopWhen: ({ type }) => type === 'estimate' },
    );
    expect(result).toMatchObject({ stopped: 'user', reliability: 'unreliable', verdict: 'inconclusive' });
  });
});

test('a text longer than the first size of the KV cache is weighed as plain sampling counts it', async () => {
  const settings = {
    event: { kind: 'sequence', targets: [' king', ' fox', ' key'] },
    length: 30,
    decoding: {},
  };
  const { result: counted } = await audit({ ...settings, method: 'naive', samples: 3000 });
  const { result } = await audit({ ...settings, samples: 1024 });
  expectCovered(counted, result.probability);
});
