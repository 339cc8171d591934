// Files that the engine writes for itself. Each starts with a digest of the rest, so that damage is noticed.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { writeAtomically } from './write.ts';

const DIGEST_BYTES = 32;

const digestOf = (content: Uint8Array) => createHash('sha256').update(content).digest();

export function writeSealed(path: string, value: unknown): Promise<void> {
  const content = serialize(value);
  return writeAtomically(path, Buffer.concat([digestOf(content), content]));
}

/** Undefined if the file is missing or damaged. */
export async function readSealed<T>(path: string): Promise<T | undefined> {
  try {
    const file = await readFile(path);
    const content = file.subarray(DIGEST_BYTES);
    return digestOf(content).equals(file.subarray(0, DIGEST_BYTES)) ? (deserialize(content) as T) : undefined;
  } catch {
    return undefined;
  }
}
