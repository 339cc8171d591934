import type { AuditRecord } from '../../src-main/audit/record.ts';

type OpenDialog =
  { name: 'report'; ids: number[] } | { name: 'edit'; audit: AuditRecord } | { name: 'shortcuts' };

class Dialogs {
  open = $state.raw<OpenDialog | null>(null);
  close = () => void (this.open = null);
}

/** The dialogs that more than one screen opens. */
export const dialogs = new Dialogs();
