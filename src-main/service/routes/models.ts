import { isAbsolute } from 'node:path';
import { folderSchema, modelSchema, type ListedModel } from '../../audit/api.ts';
import { listCachedModels } from '../../models/list.ts';
import { listFolder } from '../folder-listing.ts';
import { detailsOf } from '../model-shelf.ts';
import type { Workspace } from '../workspace.ts';
import { bodyOf, queryOf, type Handlers } from './route.ts';

const RECENT_AUDITS = 200;
const RECENT_FOLDERS = 3;

export function modelRoutes({ store, models, downloads }: Workspace) {
  /** One that has since been moved or broken is left out. */
  async function recentFolders(): Promise<ListedModel[]> {
    const used = new Set(store.list({ limit: RECENT_AUDITS }).audits.map(({ model }) => model));
    const folders = [...used].filter(isAbsolute).slice(0, RECENT_FOLDERS);
    const opened = await Promise.allSettled(folders.map(async (id) => detailsOf(id, await models.open(id))));
    return opened
      .filter((outcome) => outcome.status === 'fulfilled')
      .map(({ value: { id, family, bytes } }) => ({ id, family, bytes }));
  }

  return {
    'GET api/models': async () => (await Promise.all([listCachedModels(), recentFolders()])).flat(),
    async 'GET api/model'(context) {
      const { model } = queryOf(context, modelSchema);
      return detailsOf(model, await models.open(model));
    },
    'GET api/downloads': () => downloads.list(),
    async 'POST api/downloads'(context) {
      return downloads.start((await bodyOf(context, modelSchema)).model);
    },
    async 'POST api/downloads/cancel'(context) {
      await downloads.cancel((await bodyOf(context, modelSchema)).model);
      return null;
    },
    'GET api/folders': (context) => listFolder(queryOf(context, folderSchema).path),
  } satisfies Partial<Handlers>;
}
