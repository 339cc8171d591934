import { randomUUID } from 'node:crypto';
import { realpath, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileFailure } from './failure.ts';

/**
 * Leaves either the whole new file or what was there before.
 * write-file-atomic would not do: it ignores a short write, so a full disk leaves half a file in place.
 */
export async function writeAtomically(path: string, content: Uint8Array | string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const partial = join(dirname(target), `.${randomUUID()}.partial`);
  try {
    await writeFile(partial, content, { flush: true });
    await rename(partial, target);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new Error(`${path} could not be written. ${fileFailure(cause)}`, { cause });
  }
}
