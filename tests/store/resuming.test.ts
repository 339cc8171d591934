import { expect, test } from 'vitest';
import { result } from '../report/records.ts';
import { addDone, addQueued, openStore } from './histories.ts';

test.each([
  [{}, {}, /is finished/],
  [{}, { seconds: 5 }, /is finished/],
  [{}, { precision: 0.2 }, /Give a smaller one/],
  [{}, { samples: 8192 }, /larger total/],
  [{}, { samples: 9000, precision: 0.1 }, /only one/],
  [{ stopped: 'exhausted' }, { precision: 0.1 }, /every text/],
])('an audit that ended with %j cannot go on with %j', (ending, effort, message) => {
  const store = openStore();
  const before = store.get(addDone(store, {}, ending));
  expect(() => store.reopen(1, effort)).toThrow(message);
  expect(store.get(1)).toEqual(before);
});

test('one that is under way cannot be taken up twice, and one out of time goes on as it is', () => {
  const store = openStore();
  const id = addDone(store, {}, { stopped: 'seconds' });
  expect(store.reopen(id, {}).status).toBe('queued');
  expect(() => openStore(store.folder).reopen(id, {})).toThrow(/under way/);
});

test('a tightening that fails leaves the audit as it was, with the cause on record', () => {
  const store = openStore();
  const before = store.get(addDone(store));
  store.reopen(1, { samples: 20_000, seconds: 5 });
  store.record(1, [
    { type: 'estimate', result: result({ samples: 10_000, probability: 1e-8 }), afresh: false },
  ]);
  store.finish(1, { status: 'failed', error: 'No such device.' });
  expect(store.get(1)).toEqual({
    ...before,
    resumptions: [expect.objectContaining({ error: 'No such device.' })],
  });
});

test('steps that are taken again replace the earlier ones in the chart', () => {
  const store = openStore();
  const id = addQueued(store);
  store.record(
    id,
    [1, 2, 3, 4, 3].map((step, kl) => ({ type: 'training', point: { step, kl } })),
  );
  expect(store.get(id).trace.training.map(({ kl }) => kl)).toEqual([0, 1, 4]);
});
