import { Store } from '../store/store.ts';
import { appFolders } from '../system/folders.ts';

export async function withHistory<T>(work: (store: Store) => T | Promise<T>): Promise<T> {
  const store = new Store(appFolders().data);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
