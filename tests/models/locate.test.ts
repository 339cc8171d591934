import {
  cpSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { listLocalModels } from '../../src-main/models/list.ts';
import { locateModel, NotDownloadedError } from '../../src-main/models/locate.ts';
import { modelWith, refusal, scratch } from './folders.ts';
import { COMMIT, ID, startHub } from './local-hub.ts';

let hub;
beforeEach(async () => void (hub = await startHub()));

/** A cache entry of plain copies, as on Windows. */
function putInCache(cache: string, id = ID, source = modelWith()): string {
  const repository = join(cache, `models--${id.replace('/', '--')}`);
  cpSync(source, join(repository, 'snapshots', COMMIT), { recursive: true });
  mkdirSync(join(repository, 'refs'));
  writeFileSync(join(repository, 'refs', 'main'), COMMIT);
  return join(repository, 'snapshots', COMMIT);
}

describe('a folder', () => {
  test('is found by an absolute, a relative or a home path', async () => {
    const folder = modelWith();
    const expected = { folder, revision: null };
    expect(await locateModel(folder)).toEqual(expected);
    expect(await locateModel(basename(folder), { base: dirname(folder) })).toEqual(expected);
    expect(await locateModel(`~/../${basename(folder)}`)).toEqual(expected);
  });

  test.each([
    './mine',
    '../mine',
    '/no/such',
    '~/mine',
    'a/b/c',
    'C:\\mine',
    'mine',
    'my models/a',
    'models/mine',
  ])('%s is reported missing without asking the hub', async (reference) => {
    const base = scratch();
    mkdirSync(join(base, 'models'));
    expect(await refusal(() => locateModel(reference, { base }))).toMatch(/^The folder .* does not exist/);
    expect(hub.requests).toEqual([]);
  });

  test('is asked for in place of a file', async () => {
    const folder = modelWith({ 'q4.gguf': 'x' });
    expect(await refusal(() => locateModel(join(folder, 'config.json')))).toMatch(
      /is a file\. Give the folder/,
    );
    expect(await refusal(() => locateModel(join(folder, 'q4.gguf')))).toMatch(/GGUF/);
  });
});

describe('the cache', () => {
  test.each([ID, ` ${ID}\n`, `${ID}@${COMMIT}`, `https://huggingface.co/${ID}`, 'gpt2'])(
    'answers %j with no request',
    async (reference) => {
      const folder = putInCache(hub.cache, reference === 'gpt2' ? 'openai-community/gpt2' : ID);
      expect(await locateModel(reference)).toEqual({ folder, revision: COMMIT });
      expect(hub.requests).toEqual([]);
    },
  );

  test('is looked for in the standard places, in order', async () => {
    const places = [
      ['HF_HUB_CACHE', ''],
      ['HUGGINGFACE_HUB_CACHE', ''],
      ['HF_HOME', 'hub'],
      ['XDG_CACHE_HOME', 'huggingface/hub'],
    ].map(([name, below]) => {
      const root = scratch();
      vi.stubEnv(name, root);
      return { name, folder: putInCache(join(root, below)) };
    });
    for (const { folder } of places) {
      expect((await locateModel(ID)).folder).toBe(folder);
      rmSync(folder, { recursive: true });
    }
    for (const { name } of places) vi.stubEnv(name, '');
    const usual = putInCache(join(homedir(), '.cache/huggingface/hub'));
    expect((await locateModel(ID)).folder).toBe(usual);
  });

  test('is all that is used if downloads are off', async () => {
    await expect(locateModel(ID, { download: false })).rejects.toBeInstanceOf(NotDownloadedError);
    vi.stubEnv('HF_HUB_OFFLINE', '1');
    expect(await refusal(() => locateModel(ID))).toMatch(/HF_HUB_OFFLINE/);
    expect(hub.requests).toEqual([]);
  });

  test.each([
    ['generation_config.json', 'is missing', (blob) => rmSync(blob)],
    ['model.safetensors', 'is missing', (blob) => rmSync(blob)],
    ['model.safetensors', 'is cut off', (blob) => truncateSync(blob, 5000)],
    ['tokenizer.json', 'is cut off', (blob) => truncateSync(blob, 0)],
  ])('is mended where %s %s, by fetching that file alone', async (name, fault, damage) => {
    const { folder } = await locateModel(ID);
    damage(realpathSync(join(folder, name)));
    expect(await refusal(() => locateModel(ID, { download: false }))).toContain(`${name} ${fault}`);
    hub.requests.length = 0;
    await locateModel(ID);
    expect(statSync(join(folder, name)).size).toBe(hub.files.get(name).length);
    const fetched = hub.requests.filter(({ path }) => path.includes('/resolve/'));
    expect(fetched.map(({ path }) => basename(path))).toEqual([name]);
  });

  test('lists whole models only', async () => {
    const bytes = (folder) =>
      readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
    const gpt2 = putInCache(hub.cache, ID, modelWith({ 'expected.json': null }));
    const llama = putInCache(
      hub.cache,
      'example/sharded',
      modelWith({ 'expected.json': null }, 'tiny-llama'),
    );
    putInCache(hub.cache, 'example/tokenizer-only', modelWith({ 'model.safetensors': null }));
    putInCache(hub.cache, 'example/broken', modelWith({ 'config.json': '{' }));
    writeFileSync(join(hub.cache, 'models--stray'), '');
    expect(listLocalModels()).toMatchObject([
      { id: 'example/sharded', family: 'llama', bytes: bytes(llama) },
      { id: ID, family: 'gpt2', bytes: bytes(gpt2) },
    ]);
    vi.stubEnv('HF_HUB_CACHE', join(hub.cache, 'absent'));
    expect(listLocalModels()).toEqual([]);
  });
});
