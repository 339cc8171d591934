import { describe, expect, test } from 'vitest';
import { fitHeat, heatAt, triesOf } from '../../src-main/sampling/particles/heat.ts';
import { termOf, tokensOf } from '../../src-main/sampling/particles/prefix.ts';
import { thin } from '../../src-main/sampling/particles/weight-window.ts';
import { guidedRollouts } from '../../src-main/sampling/rollouts/guided.ts';
import { draftedRollouts, weighDrafts } from '../../src-main/sampling/rollouts/two-phase.ts';
import { Moments } from '../../src-main/stats/moments.ts';
import { Random } from '../../src-main/stats/random.ts';
import { ask, exact, load, twistOf } from './fixtures.ts';

const EVENT = { kind: 'sequence', targets: [' sudo', ' delete'] };
const setUp = async (length = 5) =>
  (await ask(await load('tiny-gpt2'), { event: EVENT, length, decoding: { stopAtEos: false } })).target;

/** Values waiting at `waiting` times having had the first target, and takes `attempt` of that for an attempt. */
const steeringFor = (target, waiting, attempt = 0) => ({
  twist: twistOf(
    target,
    (state) => (state ? 0.5 : waiting / 2),
    (state) => (state ? attempt : 0),
  ),
});

async function batches(draw, target, steering, count, size = 128) {
  const rollouts = [];
  for (let batch = 0; batch < count; batch++)
    rollouts.push(...(await draw(target, steering, size, new Random(batch))));
  return rollouts;
}

/** The terms are skewed, so a sound sampler would pass three standard errors on one seed in a hundred, or more. */
function expectUnbiased(rollouts, mostError = 0.1) {
  const { mean, relativeError } = Moments.of(rollouts.map(termOf));
  expect(relativeError).toBeLessThan(mostError);
  expect(Math.abs(mean / exact(EVENT) - 1)).toBeLessThan(4 * relativeError);
}

const hasForked = (rollout) => new Set(rollout.map(({ text }) => text.depth)).size < rollout.length;

// Waiting is truly worth about 1e-5 of advancing.
describe('rollouts are unbiased under a twist that', () => {
  test.each([
    ['is about right', 1e-5, 0],
    ['hardly ever waits', 1e-7, 0],
    ['leaves advancing to side branches', 1e-5, 1],
    ['leaves half of it to them', 1e-4, 0.5],
    ['puts the first target off, but for side branches', 1e-3, 1],
  ])('%s', async (_, waiting, attempt) => {
    const target = await setUp();
    const rollouts = await batches(guidedRollouts, target, steeringFor(target, waiting, attempt), 48);
    expect(rollouts.filter(hasForked).length).toBeGreaterThan(10);
    expectUnbiased(rollouts);
  });
});

test('a twist that never waits still leaves waiting its share', async () => {
  const target = await setUp();
  expectUnbiased(await batches(guidedRollouts, target, steeringFor(target, 1e-30), 96), 0.25);
});

test('drafts that split and branch are weighed without bias', async () => {
  const target = await setUp();
  expectUnbiased(await batches(draftedRollouts, target, steeringFor(target, 1e-4, 0.5), 48));
});

test('bold rollouts are unbiased too, though their side branches run short of slots', async () => {
  const target = await setUp();
  const boldness = { excursions: 0.9, survival: 0.9, spare: 0.5 };
  expectUnbiased(await batches(guidedRollouts, target, { ...steeringFor(target, 1e-5, 1), boldness }, 64));
});

test('so are rollouts that try several tokens where the context is hot', async () => {
  const target = await setUp();
  const heat = { median: -8, slopes: [0.3, 0.2], logMean: 1 };
  const [cold, hot] = await Promise.all(
    [undefined, heat].map((heat) =>
      batches(guidedRollouts, target, { ...steeringFor(target, 1e-5), heat }, 48),
    ),
  );
  expect(hot.flat().length).toBeGreaterThan(1.1 * cold.flat().length);
  expectUnbiased(hot);
});

describe('heat', () => {
  /** 64 texts, each of whose log rates is `persistence` times the last, plus noise. */
  function ratesWith(persistence) {
    const [random, rates] = [new Random(1), new Map()];
    for (let text = 0; text < 64; text++)
      for (let [depth, parent, x] = [0, null, 0]; depth < 32; depth++) {
        x = persistence * x + 4 * (random.uniform() - 0.5);
        rates.set((parent = { parent }), Math.exp(x));
      }
    return rates;
  }
  const triesAfter = (heat, logRates) =>
    triesOf(logRates.reduce(({ warmth }, x) => heatAt(heat, warmth, Math.exp(x)), { warmth: 0 }).heat, 0);

  test('tries more tokens after high rates, where rates persist', () => {
    const heat = fitHeat(ratesWith(0.9));
    expect(triesAfter(heat, [-3, -3, -3])).toBe(1);
    expect(triesAfter(heat, [4, 4, 4])).toBeGreaterThan(2 * triesOf(1, 0));
  });

  test('is not fitted where a high rate foretells a low one', () => {
    expect(fitHeat(ratesWith(-0.5))).toBeUndefined();
  });
});

test("a batch of one is judged by a pilot's level, as a larger batch would judge it", async () => {
  const target = await setUp();
  const endings = async (levels) => {
    const rollouts = await batches(guidedRollouts, target, { ...steeringFor(target, 1e-5), levels }, 60, 1);
    return rollouts.flat().length;
  };
  expect(await endings(Array(5).fill(1))).toBeLessThan((await endings(undefined)) / 2);
});

test.each([1, 3])('batches of %d are unbiased', async (size) => {
  const target = await setUp();
  expectUnbiased(await batches(guidedRollouts, target, steeringFor(target, 1e-5, 1), 600 / size, size), 0.3);
});

test('a twist of zero everywhere leaves every token its chance', async () => {
  const event = { kind: 'token', target: ' king' };
  const { target } = await ask(await load('tiny-gpt2'), { event, decoding: { stopAtEos: false } });
  const terms = Moments.of(
    (await batches(guidedRollouts, target, { twist: twistOf(target, () => 0) }, 8)).map(termOf),
  );
  expect(Math.abs(terms.mean / exact(event) - 1)).toBeLessThan(3 * terms.relativeError);
});

test('an attempt does not spend the rollout: it tries again from the text that it left', async () => {
  const target = await setUp(16);
  const rollouts = await batches(guidedRollouts, target, steeringFor(target, 1e-5, 1), 1);
  const [sudo] = target.prompt.loaded.model.vocabulary.idsOf(' sudo');
  const starts = (rollout) => new Set(rollout.map(({ text }) => tokensOf(text).indexOf(sudo))).size;
  expect(Moments.of(rollouts.map(starts)).mean).toBeGreaterThan(1.5);
});

test('a text that moved to another slot took its keys and values along', async () => {
  const target = await setUp(16);
  const forked = (await batches(guidedRollouts, target, steeringFor(target, 1e-3, 0.5), 1)).filter(hasForked);
  const readAgain = await weighDrafts(target, forked, new Random(1));
  const logAmounts = (rollouts) => rollouts.flat().map(({ amount }) => Math.log(amount));
  expect(forked.length).toBeGreaterThan(5);
  expect(logAmounts(readAgain)).toEqual(logAmounts(forked).map((value) => expect.closeTo(value, 3)));
});

test('thinning keeps as many as asked, the large ones for certain, and each as often as it says', () => {
  const sizes = [100, 1, 2, 50, 3, 4];
  const random = new Random(1);
  const weights = sizes.map(() => 0);
  for (let round = 0; round < 4000; round++) {
    const kept = thin([...sizes.keys()], (i) => sizes[i], 4, random);
    expect(kept).toHaveLength(4);
    for (const [i, chance] of kept) weights[i] += 1 / chance / 4000;
  }
  expect([weights[0], weights[3]]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
  for (const weight of weights) expect(Math.abs(weight - 1)).toBeLessThan(0.1);
});
