import { existsSync, mkdtempSync, renameSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Tells a file from another that has taken its name. */
export const identityOf = (file: string) => statSync(file, { bigint: true, throwIfNoEntry: false })?.ino;

/** Moves a damaged history, unchanged, to a new folder beside it. Gives what to tell the user. */
export function setAside(file: string): string {
  try {
    const folder = mkdtempSync(join(dirname(file), `damaged-${new Date().toISOString().slice(0, 10)}-`));
    // The log goes first: SQLite would delete one that it found beside a new history.
    for (const part of [`${file}-wal`, `${file}-shm`, file].filter(existsSync)) {
      renameSync(part, join(folder, basename(part)));
    }
    return (
      'is damaged. It has been set aside, unchanged, and Tailgauge begins a new one when it next starts. ' +
      `To get back every audit that can still be read, run: tailgauge recover "${join(folder, basename(file))}"`
    );
  } catch {
    return (
      'is damaged, and has been left as it is. Close Tailgauge, move it and any -wal file beside it to another ' +
      'folder, and give it to "tailgauge recover".'
    );
  }
}
