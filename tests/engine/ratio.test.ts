import { expect, test } from 'vitest';
import { ratioOf } from '../../src-main/stats/ratio.ts';
import { fixture, readJson } from '../models/folders.ts';
import { audit } from './fixtures.ts';

/** Audits of a model's exact token cases, at the default precision. */
async function auditsOf(name, firstSeed) {
  const folder = fixture(name);
  const cases = readJson(folder, 'expected.json').cases.filter(({ event }) =>
    ['token', 'any'].includes(event.kind),
  );
  const audits = [];
  for (const [at, { event, decoding, probability }] of cases
    .filter(({ decoding }) => !decoding.topP && !decoding.topK)
    .entries())
    audits.push({
      truth: probability,
      ...(await audit({ event, decoding, seed: firstSeed + at }, { folder })),
    });
  return audits;
}

test('the band on a ratio covers the exact ratio, and spans under a factor of three', async () => {
  const [firsts, seconds] = [await auditsOf('tiny-gpt2', 100), await auditsOf('tiny-llama', 200)];
  const pairs = firsts.flatMap((first) =>
    seconds.map((second) => ({ truth: second.truth / first.truth, ...ratioOf(first.result, second.result) })),
  );
  const covered = pairs.filter(({ truth, interval: [low, high] }) => low <= truth && truth <= high);
  expect(pairs.length).toBeGreaterThan(60);
  expect(covered.length / pairs.length).toBeGreaterThan(0.93);
  for (const { truth, interval, direction } of pairs) {
    expect(interval[1] / interval[0]).toBeLessThan(3);
    if (Math.abs(Math.log(truth)) > Math.log(3)) expect(direction).toBe(truth > 1 ? 'likelier' : 'rarer');
  }
});
