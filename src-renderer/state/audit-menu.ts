import Braces from '@lucide/svelte/icons/braces';
import FileDown from '@lucide/svelte/icons/file-down';
import GitCompareArrows from '@lucide/svelte/icons/git-compare-arrows';
import Pencil from '@lucide/svelte/icons/pencil';
import Repeat from '@lucide/svelte/icons/repeat';
import Share from '@lucide/svelte/icons/share';
import Trash from '@lucide/svelte/icons/trash';
import type { MenuItem } from '../components/types.ts';
import { runAgain } from '../screens/compose/open.ts';
import { call } from '../service/client.ts';
import { deleteAudits } from './actions.ts';
import { dialogs } from './dialogs.svelte.ts';
import { saveJson } from './files.ts';
import { links, router } from './router.svelte.ts';
import { attempt } from './toasts.svelte.ts';

export function editAudit(id: number): Promise<void> {
  return attempt(
    async () => (dialogs.open = { name: 'edit', audit: await call('GET api/audits/:id', { id }) }),
  );
}

function saveAuditFile(id: number): Promise<void> {
  return attempt(async () => {
    const { request } = await call('GET api/audits/:id', { id });
    await saveJson(`audit-${id}.json`, request);
  });
}

/** All that can be done with one audit. */
export function auditMenu(id: number): MenuItem[] {
  return [
    { label: 'Rename and annotate…', icon: Pencil, run: () => editAudit(id) },
    { label: 'Run again with changes', icon: Repeat, run: () => runAgain(id) },
    { label: 'Compare with…', icon: GitCompareArrows, run: () => router.go(links.to('compare', id)) },
    { label: 'Export report…', icon: FileDown, run: () => (dialogs.open = { name: 'report', ids: [id] }) },
    { label: 'Export data…', icon: Share, run: () => (dialogs.open = { name: 'export', ids: [id] }) },
    { label: 'Save audit file', icon: Braces, run: () => saveAuditFile(id) },
    { label: 'Delete', icon: Trash, destructive: true, run: () => deleteAudits([id]) },
  ];
}
