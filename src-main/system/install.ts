import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(folder) === folder) throw new Error("Tailgauge's own files are missing. Install it again.");
  return findRoot(dirname(folder));
}

// Found by walking up, so that it holds for the source and for a bundle under out/.
const root = findRoot(import.meta.dirname);

/** The path of a file that ships with Tailgauge. */
export function installedPath(...parts: string[]): string {
  return join(root, ...parts);
}

export const VERSION = (
  JSON.parse(readFileSync(installedPath('package.json'), 'utf8')) as { version: string }
).version;
