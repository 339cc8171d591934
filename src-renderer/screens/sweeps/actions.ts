import type { SweepFile } from '../../../src-main/audit/sweep.ts';
import { call, ServiceError } from '../../service/client.ts';
import { download } from '../../state/downloads.svelte.ts';
import { saveFile } from '../../state/files.ts';
import { links, router } from '../../state/router.svelte.ts';
import { attempt, toasts } from '../../state/toasts.svelte.ts';
import { builder, formOf } from './builder/form.svelte.ts';

export const SWEEPS = { label: 'Sweeps', href: links.to('sweeps') };

const fileOf = (id: number) => call('GET api/sweeps/:id/file', { id });

/** False if the user cancelled. A model with any other fault only fails its own cells. */
async function ensureDownloaded(model: string): Promise<boolean> {
  const isAbsent = await call('GET api/model', { query: { model } }).then(
    () => false,
    (error: unknown) => error instanceof ServiceError && error.notDownloaded,
  );
  if (!isAbsent) return true;
  const { state, error } = await download(model);
  if (state === 'failed') throw new Error(error ?? 'The download failed.');
  return state === 'done';
}

/** Starts a sweep, after downloading its models if need be, and opens it. */
export async function launchSweep(body: SweepFile & { models: string[] }): Promise<void> {
  const origin = router.hash;
  for (const model of body.models) if (!(await ensureDownloaded(model))) return;
  const { id, notices } = await call('POST api/sweeps', { body });
  for (const message of notices) toasts.show({ message });
  if (router.hash === origin) router.go(links.to('sweeps', id));
}

export async function runAgain(id: number): Promise<void> {
  await launchSweep(await fileOf(id));
}

export function editCopy(id: number): Promise<void> {
  return attempt(async () => {
    builder.replace(formOf(await fileOf(id)), 'Your earlier draft was replaced.');
    router.go(links.to('sweeps', 'new'));
  });
}

export function saveSweepFile(id: number): Promise<void> {
  return attempt(async () => {
    const json = `${JSON.stringify(await fileOf(id), null, 2)}\n`;
    await saveFile(`sweep-${id}.json`, new TextEncoder().encode(json));
  });
}

export function deleteSweep(id: number): Promise<void> {
  return attempt(async () => {
    await call('POST api/sweeps/:id/delete', { id });
    router.replace(SWEEPS.href);
    async function run() {
      await call('POST api/sweeps/:id/restore', { id });
      router.go(links.to('sweeps', id));
    }
    toasts.show({
      message: `Deleted sweep ${id}. Its audits stay in the history.`,
      action: { label: 'Undo', run },
    });
  });
}
