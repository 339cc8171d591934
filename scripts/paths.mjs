import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url)).slice(0, -1);

/** @param {string[]} parts */
export const inCheckout = (...parts) => join(ROOT, ...parts);

/** The binary of the `node` package, which runs everything after the install. */
export const PINNED_NODE = inCheckout(
  'node_modules/node/bin',
  process.platform === 'win32' ? 'node.exe' : 'node',
);
