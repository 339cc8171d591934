import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';

/** Feeds a file of any size to a hash, and gives the result in hex. */
export async function digestFile(file: string, hash: Hash, signal?: AbortSignal): Promise<string> {
  for await (const piece of createReadStream(file, { highWaterMark: 4 * 2 ** 20, signal })) {
    hash.update(piece as Buffer);
  }
  return hash.digest('hex');
}

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
