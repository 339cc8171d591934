import { describe, expect, test } from 'vitest';
import { Attention, UNSEEN } from '../../src-main/inference/graph/attention.ts';
import { fused } from '../../src-main/inference/graph/fusing.ts';
import { inInt8 } from '../../src-main/inference/graph/int8.ts';
import { product } from '../../src-main/inference/graph/products.ts';
import { input, operationsBehind, stored } from '../../src-main/inference/graph/value.ts';
import { addon } from '../../src-main/inference/runtime/addon.ts';
import { Session, tensor } from '../../src-main/inference/runtime/session.ts';
import { normals } from '../../src-main/proposals/trained/normals.ts';
import { Random } from '../../src-main/stats/random.ts';

const random = new Random(1);
const noise = (...dims) =>
  tensor(
    Float32Array.from(
      normals(
        random,
        dims.reduce((a, b) => a * b),
        1,
      ),
    ),
    ...dims,
  );
const largestGap = (found, expected) =>
  found.reduce((most, x, i) => Math.max(most, Math.abs(x - expected[i])), 0);

describe.each(addon.instructionSets())('on the %s path', (instructionSet) => {
  async function run(graph, feeds) {
    addon.configure({ instructionSet, threads: 2 });
    const session = await Session.create(graph, { provider: 'cpu', threads: 2 });
    return session
      .run(feeds)
      .then(({ y }) => y)
      .finally(() => session.release());
  }

  function attention({ groups, inGroup, size, rows, prompt, positions, ...settings }) {
    const [heads, entries, columns] = [groups * inGroup, 50, prompt + rows + positions];
    const [q, k, v] = Object.entries({ q: heads, k: groups, v: groups }).map(([name, count]) =>
      input(name, [null, count, size]),
    );
    const y = new Attention('rows and cache').attend(q, k, v, { scale: size ** -0.5, ...settings });
    const distance = Float32Array.from(random.uniforms(rows * columns), (u) =>
      u < 0.4 ? UNSEEN : Math.floor(10 * u),
    );
    for (let row = 0; row < rows; row++) distance[row * columns + prompt + row] = 0;
    const feeds = {
      ...{ q: noise(rows, heads, size), k: noise(rows, groups, size), v: noise(rows, groups, size) },
      distance: tensor(distance, rows, columns),
      entries: tensor(
        Int32Array.from(random.uniforms(rows * positions), (u) => u * entries),
        rows,
        1,
        positions,
      ),
    };
    for (const name of ['kv.0', 'kv.1']) {
      feeds[`prompt.${name}`] = noise(groups, 1, prompt, size);
      feeds[`past.${name}`] = noise(entries * groups, size);
    }
    return { graph: { outputs: new Map([['y', y]]) }, feeds };
  }
  const SMALL = { groups: 1, inGroup: 1, size: 3, rows: 1, prompt: 1, positions: 1 };

  test.each([
    SMALL,
    { groups: 3, inGroup: 3, size: 64, rows: 40, prompt: 35, positions: 61 },
    { groups: 2, inGroup: 4, size: 40, rows: 7, prompt: 70, positions: 9, window: 7 },
    { groups: 4, inGroup: 1, size: 16, rows: 9, prompt: 5, positions: 18, softCap: 2 },
    { groups: 1, inGroup: 2, size: 32, rows: 5, prompt: 9, positions: 30, scale: 4 },
  ])('paged attention equals the standard operators: %j', async (shape) => {
    const { graph, feeds } = attention(shape);
    const paged = fused(graph);
    expect(operationsBehind([...paged.outputs.values()]).map(({ type }) => type)).toContain(
      'tailgauge.PagedAttention',
    );
    expect(largestGap(await run(paged, feeds), await run(graph, feeds))).toBeLessThan(
      shape.scale ? 3e-5 : 3e-6,
    );
  });

  test('it passes a NaN on, and refuses an entry or a shape that it would read past', async () => {
    const { graph, feeds } = attention(SMALL);
    const runWith = (more) => run(fused(graph), { ...feeds, ...more });
    expect([...(await runWith({ k: tensor(Float32Array.of(NaN, 0, 0), 1, 1, 3) }))]).toEqual([NaN, NaN, NaN]);
    for (const entry of [-1, 50])
      await expect(runWith({ entries: tensor(Int32Array.of(entry), 1, 1, 1) })).rejects.toThrow(
        'out of range',
      );
    await expect(runWith({ distance: noise(1, 2) })).rejects.toThrow('wrong shape');
    await expect(runWith({ 'past.kv.1': noise(49, 3) })).rejects.toThrow('wrong shape');
  });

  test.each([24, 576])(
    'an 8-bit product of %i inputs is near the exact one, for each row by itself',
    async (inputs) => {
      const [weights, outputs] = [noise(inputs, 70).data, 70];
      const y = product(input('x', [null, inputs]), stored({ shape: [inputs, outputs] }));
      const graph = inInt8({ outputs: new Map([['y', y]]) }, () => {
        const block = Math.min(32, inputs & -inputs);
        const { offsets, ...rest } = addon.quantise({ weights, inputs, transposed: 0, block, largest: 64 });
        return { ...rest, bias: offsets };
      });
      const sizes = [1, 1e-20, 1e20, 0, NaN, Infinity];
      const x = noise(sizes.length, inputs).data.map((value, i) => value * sizes[Math.floor(i / inputs)]);
      const found = await run(graph, { x: tensor(x, sizes.length, inputs) });
      sizes.forEach((size, row) => {
        const own = found.subarray(row * outputs, (row + 1) * outputs);
        const exact = own.map((_, j) =>
          x
            .subarray(row * inputs, (row + 1) * inputs)
            .reduce((sum, value, i) => sum + value * weights[i * outputs + j], 0),
        );
        if (Number.isFinite(size))
          expect(largestGap(own, exact)).toBeLessThanOrEqual(0.08 * size * Math.sqrt(inputs));
        else expect(own.every(Number.isNaN)).toBe(true);
      });
    },
  );
});
