import type { ScanExport } from '../../../src-main/audit/api/scans.ts';
import { call } from '../../service/client.ts';
import { saveFile } from '../../state/files.ts';
import { links, router } from '../../state/router.svelte.ts';
import { attempt, toasts } from '../../state/toasts.svelte.ts';

export const scanFileName = (id: number, format: ScanExport['format']) => `tailgauge-scan-${id}.${format}`;

export function exportTokens(id: number, format: 'csv' | 'json'): Promise<void> {
  return attempt(async () =>
    saveFile(scanFileName(id, format), await call('POST api/scans/:id/export', { id, body: { format } })),
  );
}

export function deleteScan(id: number): Promise<void> {
  async function restore() {
    await call('POST api/scans/:id/restore', { id });
    router.go(links.to('scans', id));
  }
  return attempt(async () => {
    await call('POST api/scans/:id/delete', { id });
    router.replace(links.to('scans'));
    toasts.show({ message: `Deleted scan ${id}.`, action: { label: 'Undo', run: restore } });
  });
}
