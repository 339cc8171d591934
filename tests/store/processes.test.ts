import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../models/folders.ts';
import { addQueued, openStore } from './histories.ts';

async function startWriter(folder: string, count: number) {
  const child = fork(join(import.meta.dirname, 'writer.ts'), [folder, String(count)], { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [id] = await Promise.race([
    once(child, 'message'),
    once(child, 'exit').then(() => expect.unreachable()),
  ]);
  return { child, id };
}

test('processes share a new history, and only a dead one has its audit interrupted', async () => {
  const folder = scratch();
  const [killed, suspended, live] = await Promise.all([1, 2, 3].map(() => startWriter(folder, 30)));
  const store = openStore(folder);
  expect(store.list({ status: 'done' }).total).toBe(90);
  expect(store.list({ status: 'running' }).total).toBe(3);

  const revision = store.changes.revision();
  if (process.platform !== 'win32') suspended.child.kill('SIGSTOP');
  killed.child.kill('SIGKILL');
  await once(killed.child, 'exit');
  store.markInterrupted();

  expect([suspended, live].map(({ id }) => store.get(id).status)).toEqual(['running', 'running']);
  expect(store.changes.since(revision).changes).toMatchObject([
    { audit: { id: killed.id, status: 'interrupted', result: { probability: 1.44e-8 } } },
  ]);
});

test('a second look from the same process does not undo its lease', async () => {
  const folder = scratch();
  const id = addQueued(openStore(folder));
  const second = openStore(folder);
  await startWriter(folder, 0);
  expect(second.get(id).status).toBe('queued');
});
