import type { Imported } from '../api/keeping.ts';
import { formatCount, formatCountOf } from './quantities.ts';

/** `Imported 3 audits. 1 was already in the history.` */
export function describeImport(imported: Imported[]): string {
  const [added, updated, present] = ['added', 'updated', 'present'].map(
    (wanted) => imported.filter(({ outcome }) => outcome === wanted).length,
  );
  const were = (count: number) => `${formatCount(count)} ${count === 1 ? 'was' : 'were'}`;
  return [
    added > 0 ? `Imported ${formatCountOf(added, 'audit')}.` : 'No new audit.',
    updated > 0 && `${were(updated)} brought up to date.`,
    present > 0 && `${were(present)} already in the history.`,
  ]
    .filter(Boolean)
    .join(' ');
}
