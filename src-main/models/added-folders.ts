// The folders that the user has put on the list of models.
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { appFolders } from '../system/folders.ts';
import { writeAtomically } from '../system/write.ts';
import { sha256 } from './digest.ts';
import { namesIn } from './hub/cache.ts';

/** A file for each, so that two commands at once lose nothing. */
const notes = () => join(appFolders().data, 'model-folders');
const noteOf = (folder: string) => join(notes(), `${sha256(folder)}.txt`);

export function addedFolders(): string[] {
  return namesIn(notes())
    .filter((name) => name.endsWith('.txt'))
    .map((name) => readFileSync(join(notes(), name), 'utf8'))
    .sort();
}

export const isAdded = (folder: string) => existsSync(noteOf(folder));

export async function addFolder(folder: string): Promise<void> {
  await mkdir(notes(), { recursive: true });
  await writeAtomically(noteOf(folder), folder);
}

export const forgetFolder = (folder: string) => rm(noteOf(folder), { force: true });
