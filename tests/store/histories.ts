import { onTestFinished } from 'vitest';
import { Store } from '../../src-main/store/store.ts';
import { scratch } from '../models/folders.ts';
import { record, result } from '../report/records.ts';

export function openStore(folder = scratch()): Store {
  const store = new Store(folder);
  onTestFinished(() => store.close());
  return store;
}

export function addQueued(store: Store, changes: object = {}): number {
  const { request, subject } = record({}, changes);
  return store.add(request, subject);
}

export function addDone(store: Store, changes: object = {}, resultChanges: object = {}): number {
  const id = addQueued(store, changes);
  store.finish(id, { status: 'done', result: result(resultChanges) });
  return id;
}
