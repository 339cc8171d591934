import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { inCheckout } from '../../scripts/paths.mjs';
import { Store } from '../../src-main/store/store.ts';
import { expect } from './test.ts';

export const MODEL = inCheckout('tests/fixtures/tiny-gpt2');
export const CLASSIFIER = inCheckout('tests/fixtures/classifier.json');

const { prompt, length, cases } = JSON.parse(readFileSync(`${MODEL}/expected.json`, 'utf8'));
const decoding = { stopAtEos: false };

export const QUICK = {
  model: MODEL,
  prompt,
  length,
  decoding,
  event: { kind: 'token', target: ' sudo' },
  seed: 1,
};
/** Runs until it is stopped. */
export const ENDLESS = { ...QUICK, samples: 100_000_000 };

/** Summed over every continuation, by PyTorch. */
export function exactProbability(event: object): number {
  return cases.find((known) => isDeepStrictEqual([known.decoding, known.event], [decoding, event]))
    .probability;
}

/** Runs an audit to its end, and gives its record. */
export async function runAudit(service, changes = {}) {
  const { id } = await service.call('POST', 'audits', { ...QUICK, ...changes });
  const fetchRecord = () => service.call('GET', `audits/${id}`);
  await expect
    .poll(async () => (await fetchRecord()).status, { intervals: [100], timeout: 180_000 })
    .not.toMatch(/queued|running/);
  return fetchRecord();
}

/** Writes made-up records straight into a history, for tests that need many or odd ones. Gives their ids. */
export function seedHistory(service, records): number[] {
  const store = new Store(service.home);
  const ids = store.transaction(() =>
    records.map(({ request, subject, status, result, error }) => {
      const id = store.add(request, subject);
      store.finish(id, { status, result, error });
      return id;
    }),
  );
  store.close();
  return ids;
}
