import { describe, expect, test } from 'vitest';
import { audit, expectCovered, TINY_MODELS } from '../engine/fixtures.ts';
import { fixture, readJson } from './folders.ts';

// tiny-gpt2 has the calibration test, with every case.
describe.each(TINY_MODELS.filter((name) => name !== 'tiny-gpt2'))('%s', (name) => {
  const folder = fixture(name);
  const byKind = Map.groupBy(readJson(folder, 'expected.json').cases, ({ event }) => event.kind);

  test.each([...byKind.keys()])('auto finds the exact probability of a %s event', async (kind) => {
    const [{ event, decoding, probability }] = byKind.get(kind).filter((found) => found.probability < 1e-3);
    const classifier = event.classifier && { classifier: readJson(folder, event.classifier) };
    const request = { event: { ...event, ...classifier }, decoding, samples: 1024, confidence: 0.999 };
    const { result } = await audit(request, { folder });
    expectCovered(result, probability);
    expect(Math.abs(Math.log2(result.probability / probability))).toBeLessThan(1);
  });
});
