import { familyNamed } from '../graph/families/index.ts';
import { locateModel } from '../models/locate.ts';
import type { Model } from '../models/model.ts';
import { openModel } from '../models/open.ts';
import { ProgressDisplay } from './progress.ts';

/** Opens a model, after downloading it if need be. A relative folder starts from `base`. */
export async function fetchModel(
  reference: string,
  { base, signal, quiet }: { base?: string; signal?: AbortSignal; quiet?: boolean } = {},
): Promise<Model> {
  const display = new ProgressDisplay(1, quiet);
  try {
    const onProgress = display.download.bind(display);
    return await openModel(
      await locateModel(reference, { base, signal, checkFamily: familyNamed, onProgress }),
    );
  } finally {
    display.close();
  }
}
