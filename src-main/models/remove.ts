import { fileFailure } from '../system/failure.ts';
import { resolvePath } from '../system/folders.ts';
import { forgetFolder, isAdded } from './added-folders.ts';
import { modelError } from './errors.ts';
import { repositoryFolder, searchCache } from './hub/cache.ts';
import { Receipts } from './hub/receipts.ts';
import { cacheFolders } from './hub/settings.ts';
import { parseReference, referenceTo } from './reference.ts';

/** Deletes what Tailgauge downloaded of a model, or takes a folder off the list. → the bytes freed */
export async function removeModel(reference: string): Promise<number> {
  // An added folder need not exist any longer.
  const path = resolvePath('.', reference.trim());
  if (isAdded(path)) return forgetFolder(path).then(() => 0);
  const model = parseReference(reference, '.');
  if ('folder' in model)
    throw modelError(`${path} is not on the list of models, and no folder is ever deleted.`);

  const downloads = cacheFolders().flatMap((cache) => {
    const receipts = new Receipts(repositoryFolder(cache, model.id));
    const commit = receipts.revisions().get(model.revision);
    return commit ? [{ cache, receipts, commit }] : [];
  });
  if (downloads.length === 0) {
    throw modelError(
      searchCache(model).location
        ? `Tailgauge did not download ${referenceTo(model)}, so it leaves it alone. Remove it with the program that did.`
        : `${referenceTo(model)} is not on this computer. "tailgauge models" lists those that are.`,
    );
  }

  let freed = 0;
  for (const { cache, receipts, commit } of downloads) {
    try {
      freed += receipts.bytesOf(commit);
      receipts.remove(commit);
    } catch (cause) {
      throw new Error(`${model.id} could not be removed from ${cache}. ${fileFailure(cause)}`, { cause });
    }
  }
  return freed;
}
