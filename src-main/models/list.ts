import { RequestError } from '../audit/errors.ts';
import { readConfig } from './config.ts';
import { ModelFolder } from './folder.ts';
import { cachedIds, searchCache } from './hub/cache.ts';

export interface CachedModel {
  id: string;
  family: string;
  /** Of the files that Tailgauge reads. */
  bytes: number;
}

function describe(id: string): CachedModel[] {
  const found = searchCache({ id, revision: 'main' });
  if (!found.location) return [];
  try {
    return [{ id, family: readConfig(new ModelFolder(found.location.folder)).family, bytes: found.bytes }];
  } catch (error) {
    // The cache is shared with other programs, and holds models of every kind.
    if (error instanceof RequestError) return [];
    throw error;
  }
}

/** The whole models in the Hugging Face cache, by id, whatever their family. */
export function listCachedModels(): Promise<CachedModel[]> {
  return Promise.try(() =>
    cachedIds()
      .sort((a, b) => a.localeCompare(b, 'en'))
      .flatMap(describe),
  );
}
