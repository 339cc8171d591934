import { beforeAll, expect, test } from 'vitest';
import { currentParts, recordedParts } from '../../scripts/interface.ts';

const recorded = recordedParts();
let current: string[];
beforeAll(async () => void (current = await currentParts()));

test('no part of the public interface has disappeared', () => {
  expect(recorded.filter((part) => !current.includes(part))).toEqual([]);
});

test('every part is recorded ("npm run record" takes in additions)', () => {
  expect(current.filter((part) => !recorded.includes(part))).toEqual([]);
});

test('the record holds each kind of part', () => {
  expect(recorded).toEqual(
    expect.arrayContaining([
      'command tailgauge run',
      'flag tailgauge report --output',
      'exit 3 above',
      'route POST /api/audits',
      'file audit.event.kind=token',
      'result .training.hitRate',
      'export runAudit',
    ]),
  );
});
