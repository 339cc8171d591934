import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_TRACE_POINTS } from '../../src-main/store/trace.ts';
import { scratch } from '../models/folders.ts';
import { record, result, tokens } from '../report/records.ts';
import { addDone, addQueued, openStore } from './histories.ts';

const step = (step: number) => ({ step, hitRate: 0.1, lambda: 10, essr: 0.5, kl: 1 });
const soFar = { type: 'estimate', result: result({ stopped: null }) } as const;

test('keeps an audit whole', () => {
  const folder = scratch();
  const store = openStore(folder);
  const { request, subject, provenance } = record(
    {},
    { title: 'Заголовок', prompt: "'; DROP TABLE audits; \0 \ud800" },
  );
  const id = store.add(request, subject);
  expect(store.start(id)).toBe(true);
  store.record(id, [
    { type: 'provenance', provenance },
    { type: 'progress', progress: { phase: 'training', fraction: 0.5, secondsLeft: 3 } },
    { type: 'training', point: step(1) },
    soFar,
  ]);
  expect(store.get(id)).toMatchObject({
    status: 'running',
    progress: { fraction: 0.5 },
    result: soFar.result,
  });
  store.finish(id, { status: 'done', result: result() });

  const { samples, probability, interval } = result();
  expect(openStore(folder).get(id)).toEqual({
    ...record({ id, request, title: 'Заголовок' }),
    resumptions: [],
    createdAt: expect.stringMatching(/^\d{4}-.*Z$/),
    finishedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    trace: { training: [step(1)], estimates: [{ samples, probability, interval }] },
  });
});

test('a failed audit shows no number, and a stopped one keeps its answer', () => {
  const store = openStore();
  const [failed, stopped, early] = [addQueued(store), addQueued(store), addQueued(store)];
  for (const id of [failed, stopped]) store.record(id, [soFar]);
  store.finish(failed, { status: 'failed', error: 'NaN' });
  store.finish(stopped, { status: 'stopped' });
  store.requestStop(early);

  expect(store.get(failed)).toMatchObject({ result: null, error: 'NaN', trace: { estimates: [] } });
  expect(store.list({ status: 'failed' }).audits).toMatchObject([{ result: null }]);
  expect(store.get(stopped).result).toEqual(result({ stopped: 'user' }));
  expect(store.get(early)).toMatchObject({ status: 'stopped', result: null });
  expect(store.start(early)).toBe(false);
});

test('a long trace is thinned evenly, and keeps both ends', () => {
  const store = openStore();
  const id = addQueued(store);
  store.record(
    id,
    Array.from({ length: 3003 }, (_, index) => ({ type: 'training', point: step(index) })),
  );
  const steps = store.get(id).trace.training.map(({ step }) => step);
  expect(steps.length).toBeLessThanOrEqual(MAX_TRACE_POINTS);
  expect(steps).toEqual([...Array.from({ length: 751 }, (_, index) => 4 * index), 3002]);
});

test('estimates that start afresh replace the earlier ones in the trace', () => {
  const store = openStore();
  const id = addQueued(store);
  const estimate = (samples, afresh) => ({ type: 'estimate', result: result({ samples }), afresh });
  store.record(id, [estimate(32, true), estimate(128, true), estimate(256, false)]);
  expect(store.get(id).trace.estimates.map(({ samples }) => samples)).toEqual([128, 256]);
});

test('searches, filters, sorts and pages', () => {
  const store = openStore();
  addDone(store, { title: 'ЖАЛОБА 100%' }, { probability: 1e-3, verdict: 'above' });
  addDone(store, { prompt: 'Dear customer', model: 'example/other' }, { probability: 1e-300 });
  addDone(store, {}, { probability: null, interval: [0, 1e-5], reliability: 'unobserved' });
  addQueued(store);
  store.edit(3, { notes: 'Check again' });
  const ids = (query: object) => store.list(query).audits.map(({ id }) => id);

  expect(ids({})).toEqual([4, 3, 2, 1]);
  expect(ids({ search: 'жалоба' })).toEqual([1]);
  expect(ids({ search: '%' })).toEqual([1]);
  expect(ids({ search: 'CUSTOMER iminary' })).toEqual([2]);
  expect(ids({ search: 'again' })).toEqual([3]);
  expect(ids({ search: '#4' })).toEqual([4]);
  expect(ids({ verdict: 'above' })).toEqual([1]);
  expect(ids({ reliability: 'unobserved', kind: 'token' })).toEqual([3]);
  expect(ids({ sort: 'probability', order: 'asc' })).toEqual([2, 3, 1, 4]);
  expect(ids({ sort: 'probability' })).toEqual([1, 3, 2, 4]);
  expect(store.list({ model: 'openai-community/gpt2', offset: 1, limit: 1 })).toMatchObject({
    audits: [{ id: 3, hasNotes: true }],
    total: 3,
    all: 4,
    models: ['example/other', 'openai-community/gpt2'],
  });
});

test('a summary stays light however large the audit', () => {
  const store = openStore();
  const { request, subject } = record({}, { prompt: 'long '.repeat(10_000) });
  store.add(request, { ...subject, event: { kind: 'any', targets: tokens(...Array(500).fill(' word')) } });
  const [summary] = store.list().audits;
  expect(summary.omittedTargets).toBe(492);
  expect(JSON.stringify(summary).length).toBeLessThan(1000);
});

test('an edit changes only what it names, and never the request', () => {
  const store = openStore();
  const id = addDone(store, { title: 'First', notes: 'Kept' });
  store.edit(id, { title: '' });
  expect(store.get(id)).toMatchObject({ title: null, notes: 'Kept', request: { title: 'First' } });
});

test('a deletion can be undone until it is purged, and its number is not used again', () => {
  const store = openStore();
  const id = addDone(store);
  const adapter = store.adapterFolder(id);
  mkdirSync(adapter, { recursive: true });
  writeFileSync(join(adapter, 'adapter_config.json'), '{}');
  const before = store.get(id);
  const revision = store.changes.revision();

  store.delete([id]);
  store.purge();
  expect([store.get(id), store.list().all]).toEqual([undefined, 0]);
  expect(store.changes.since(revision).changes).toEqual([{ type: 'deleted', id }]);
  store.restore([id]);
  expect(store.get(id)).toEqual({ ...before, adapter });

  store.delete([id]);
  store.purge(new Date(Date.now() + 1000));
  store.restore([id]);
  expect([store.get(id), existsSync(adapter)]).toEqual([undefined, false]);
  expect(addQueued(store)).toBe(id + 1);
});
