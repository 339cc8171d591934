import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { KvCache } from '../../src-main/inference/decoding/kv-cache.ts';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { tokensOf } from '../../src-main/inference/decoding/step.ts';
import { branchOff, EMPTY, TreeCache } from '../../src-main/inference/decoding/tree-cache.ts';
import { addon } from '../../src-main/inference/runtime/addon.ts';
import { batchMemoryOn } from '../../src-main/inference/runtime/batch-size.ts';
import { loadAsGpu } from '../gpu/fixtures.ts';
import { audit, load, relativeGap, token } from './fixtures.ts';

const PROMPT = [3, 4];

/** Each slot reads its own text, a token at a time. */
async function write(kvCache, texts) {
  for (let at = 0; at < texts[0].length; at++)
    await kvCache.read(texts.map((text, slot) => ({ token: text[at], depth: at + 1, slots: [slot] })));
}

const gapFromAfresh = async (loaded, text, hidden) =>
  relativeGap(hidden, (await prefill(loaded, [...PROMPT, ...text])).hidden);

test("every step is fed the same memory, and the prompt's own, however long the texts grow", async () => {
  const loaded = await load('tiny-llama');
  const prompt = await prefill(loaded, PROMPT);
  using kvCache = new KvCache(prompt, 2, 28);
  using treeCache = new TreeCache(prompt, 28);
  using run = vi.spyOn(loaded, 'run');
  const buffersOf = (name) => new Set(run.mock.calls.map(([, feeds]) => feeds[name].data.buffer));
  await write(kvCache, [Array(28).fill(5), Array(28).fill(6)]);
  expect(buffersOf('past.kv.0').size).toBe(1);
  for (let text = branchOff(EMPTY, 5); text.depth < 9; text = branchOff(text, 5))
    await treeCache.read([text], { keep: true });
  expect(buffersOf('past.kv.0').size).toBe(2);
  expect([...buffersOf('prompt.kv.0')]).toEqual([prompt.feeds['prompt.kv.0'].data.buffer]);
});

test('the next batch of the same size is given that memory again, and one of another size frees it', async () => {
  const loaded = await load('tiny-llama');
  const prompt = await prefill(loaded, PROMPT);
  using run = vi.spyOn(loaded, 'run');
  const bufferFor = async (slots) => {
    using kvCache = new KvCache(prompt, slots, 2);
    await write(kvCache, [[5]]);
    return run.mock.lastCall[1]['past.kv.0'].data.buffer;
  };
  const first = await bufferFor(2);
  expect(await bufferFor(2)).toBe(first);
  await bufferFor(3);
  expect(first.detached).toBe(true);
});

test('a slot that takes over a prefix copies nothing, and reads on as that text would', async () => {
  const loaded = await load('tiny-llama');
  using kvCache = new KvCache(await prefill(loaded, PROMPT), 2, 8);
  const shared = [5, 6, 7, 8];
  await write(kvCache, [shared, [9, 9, 9, 9]]);
  using copyRuns = vi.spyOn(addon, 'copyRuns');
  kvCache.copyPrefixes(kvCache, [{ slot: 1, from: 0, depth: 4 }]);
  expect(copyRuns).not.toHaveBeenCalled();
  const { hidden } = await kvCache.read([{ token: 12, depth: 5, slots: [1] }]);
  expect(await gapFromAfresh(loaded, [...shared, 12], hidden)).toBeLessThan(1e-5);
});

// This model's window is shorter than the texts.
describe.each([
  ['the processor', load, () => true],
  ['a GPU', loadAsGpu, () => true],
  ['a GPU with no room for them', loadAsGpu, () => false],
  ['a GPU with room for only some', loadAsGpu, (call) => call % 3 > 0],
])('on %s, KV caches', (_, loadModel, hasRoom) => {
  async function setUp() {
    const loaded = await loadModel('tiny-gemma2');
    await prefill(loaded, PROMPT);
    const { gpuMemory } = loaded;
    const allocate = gpuMemory?.allocate.bind(gpuMemory);
    let calls = 0;
    const spy =
      gpuMemory &&
      vi
        .spyOn(gpuMemory, 'allocate')
        .mockImplementation((entries) => (hasRoom(calls++) ? allocate(entries) : undefined));
    return { loaded, [Symbol.dispose]: () => spy?.mockRestore() };
  }
  const below = (limit) => fc.nat(limit - 1);

  test('give each text what it would get afresh, whatever is shared, cut back or copied between them', async () => {
    using setting = await setUp();
    const { loaded } = setting;
    const [slots, longest] = [3, 6];
    const place = fc.tuple(below(2), below(slots));
    const move = fc.record({ to: place, from: place, kept: fc.nat(3 * longest), token: below(32) });
    const holds = fc.asyncProperty(fc.array(move, { minLength: 40, maxLength: 40 }), async (moves) => {
      const prompt = await prefill(loaded, PROMPT);
      using first = new KvCache(prompt, slots, longest);
      using second = new KvCache(prompt, slots, longest);
      const [caches, texts] = [[first, second], [0, 1].map(() => Array(slots).fill([]))];
      for (const {
        to: [cache, slot],
        from: [source, from],
        kept,
        token,
      } of moves) {
        const prefix = texts[source][from].slice(0, Math.min(kept, longest - 1));
        caches[cache].copyPrefixes(caches[source], [{ slot, from, depth: prefix.length }]);
        const text = (texts[cache][slot] = [...prefix, token]);
        const { hidden } = await caches[cache].read([{ token, depth: text.length, slots: [slot] }]);
        expect(await gapFromAfresh(loaded, text, hidden)).toBeLessThan(1e-5);
      }
    });
    await fc.assert(holds, { seed: 1, numRuns: 3, endOnFailure: true });
  });

  test('of a tree do so too, with most of it evicted or after a pass that failed', async () => {
    using setting = await setUp();
    const { loaded } = setting;
    using cache = new TreeCache(await prefill(loaded, PROMPT), 12);
    const texts = [EMPTY];
    const picks = fc.sample(fc.tuple(fc.nat(), below(32)), { seed: 1, numRuns: 60 });
    for (let round = 0; picks.length; round++) {
      const parents = texts.filter(({ depth }) => depth < 7).slice(-9);
      const fresh = picks
        .splice(0, 5)
        .map(([pick, token]) => branchOff(parents[pick % parents.length], token));
      if (round === 6) {
        using run = vi.spyOn(loaded, 'run').mockRejectedValue(new Error('Stopped'));
        await expect(cache.read(fresh, { keep: true })).rejects.toThrow('Stopped');
        expect(run).toHaveBeenCalledOnce();
      } else {
        const hidden = await cache.read(fresh, { keep: round % 3 > 0 });
        const { width } = loaded.graphs;
        for (const [i, text] of fresh.entries())
          expect(
            await gapFromAfresh(loaded, tokensOf(text), hidden.subarray(i * width, (i + 1) * width)),
          ).toBeLessThan(1e-5);
      }
      texts.push(...fresh);
    }
  });
});

test.each([
  ['an 8B model on a card of 24 GiB', 24 * 2 ** 30, 16e9, 1024],
  ['the same on 80 GiB', 80 * 2 ** 30, 16e9, 8192],
  ['a 1B model on 24 GiB', 24 * 2 ** 30, 4e9, 4096],
  ['a model that hardly fits', 16e9, 16e9, 256],
  ['a GPU that does not say', null, 4e9, 1024],
])("a batch's memory for %s", (_, memoryBytes, weights, expected) => {
  expect(batchMemoryOn({ provider: 'cuda:0', memoryBytes }, weights)).toBe(expected);
});

test('a stated batch memory sizes the batches, is recorded, and holds for that audit only', async () => {
  const provenanceOf = async (settings) => {
    const { updates } = await audit({
      method: 'naive',
      event: token(' king'),
      samples: 8,
      length: 24,
      ...settings,
    });
    return updates.find(({ type }) => type === 'provenance').provenance;
  };
  const [stated, usual] = [await provenanceOf({ batchMemory: 1 }), await provenanceOf({})];
  expect(stated.batchMemory).toBe(1);
  expect(stated.batch).toBeLessThan(128);
  expect(usual.batchMemory).toBeGreaterThanOrEqual(256);
  expect(usual.batch).toBe(128);
});
