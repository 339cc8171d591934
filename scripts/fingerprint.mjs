import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inCheckout } from './paths.mjs';

/**
 * Text that changes when a file under these paths is added, removed or written.
 * @param {string[]} paths Files or folders, from the root of the checkout.
 * @param {string[]} [except]
 * @returns {string}
 */
export function fingerprint(paths, except = []) {
  return paths
    .filter((path) => !except.some((excepted) => join(excepted) === path))
    .map((path) => {
      const stats = statSync(inCheckout(path), { throwIfNoEntry: false });
      if (!stats) return '';
      if (!stats.isDirectory()) return `${path} ${stats.size} ${stats.mtimeMs}\n`;
      const children = listFolder(path).map((name) => join(path, name));
      return fingerprint(children, except);
    })
    .join('');
}

/** @param {string} path */
function listFolder(path) {
  try {
    return readdirSync(inCheckout(path)).sort();
  } catch (error) {
    // Another process's build may have just removed it.
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'ENOENT') return [];
    throw error;
  }
}
