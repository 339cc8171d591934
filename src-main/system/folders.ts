import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

export interface Folders {
  /** The history and the trained adapters. */
  data: string;
  /** What can be computed again. */
  cache: string;
}

/** The platform's usual places, unless `TAILGAUGE_HOME` moves both. */
export function appFolders(): Folders {
  const home = process.env.TAILGAUGE_HOME;
  if (!home) return envPaths('tailgauge', { suffix: '' });
  const data = resolvePath(process.cwd(), home);
  return { data, cache: join(data, 'cache') };
}

/** Also expands `~`, which no shell does inside a file or a form. */
export function resolvePath(base: string, path: string): string {
  return /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(base, path);
}
