// The passes behind cheap arithmetic.
import { describe, expect, test } from 'vitest';
import { addon } from '../../src-main/inference/runtime/addon.ts';
import { Random } from '../../src-main/stats/random.ts';

const noise = (seed, count) =>
  Float32Array.from(new Random(seed).uniforms(count), (uniform) => uniform - 0.5);
const range = (count) => [...Array(count).keys()];
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe.each(addon.instructionSets())('on the %s path', (instructionSet) => {
  const configure = () => addon.configure({ instructionSet, threads: 2 });

  test('thinned columns are few, keep the large ones whole, and are unbiased', () => {
    configure();
    const [rows, columns, count, turns] = [3, 500, 50, 2000];
    const matrix = noise(1, rows * columns).map((value, i) => (i % columns === 7 ? 1000 : value));
    const mean = new Float64Array(matrix.length);
    for (const turn of range(turns)) {
      const { chosen, values } = addon.thinColumns({ matrix, columns, count, uniform: (turn + 0.5) / turns });
      expect(Math.abs(chosen.length - count)).toBeLessThan(3);
      expect(values[chosen.indexOf(7)]).toBe(1000);
      values.forEach((value, i) => {
        mean[Math.floor(i / chosen.length) * columns + chosen[i % chosen.length]] += value / turns;
      });
    }
    expect(Math.max(...mean.map((value, i) => Math.abs(value - matrix[i])))).toBeLessThan(0.005);
  });

  test('the likeliest token is the first of those that tie', () => {
    configure();
    const logProbs = noise(1, 3 * 70)
      .with(69, 99)
      .with(75, 99)
      .with(80, 99)
      .fill(-Infinity, 140);
    expect([...addon.likeliest({ logProbs, vocabulary: 70 })]).toEqual([69, 5, 0]);
  });

  test('thinning never hides a NaN', () => {
    configure();
    const matrix = noise(1, 500).with(300, NaN);
    const { values } = addon.thinColumns({ matrix, columns: 500, count: 5, uniform: 0.5 });
    expect(values.some(Number.isNaN)).toBe(true);
  });

  test.each([0, 1])('quantised weights give the product, with transposed = %i', (transposed) => {
    configure();
    const [inputs, outputs, block] = [24, 70, 8];
    const [weights, x, centre] = [noise(1, inputs * outputs), noise(2, inputs), noise(3, inputs)];
    const gains = noise(4, inputs).map((value) => 1 + value / 2);
    const found = addon.quantise({ weights, inputs, transposed, block, centre, gains, largest: 127 });

    const sign = (bits) => (bits ? -sign(bits & (bits - 1)) : 1);
    const even = x.map((value, i) => (value - centre[i]) * gains[i]);
    const apart = inputs / block;
    const mixed = range(inputs).map((i) =>
      sum(range(block).map((j) => even[j * apart + (i % apart)] * sign(j & (i / apart)))),
    );
    for (const j of range(outputs)) {
      const exact = sum(
        range(inputs).map((i) => x[i] * weights[transposed ? j * inputs + i : i * outputs + j]),
      );
      const levels = sum(mixed.map((value, i) => value * found.levels[i * outputs + j]));
      expect(Math.abs(levels * found.scales[j] + found.offsets[j] - exact)).toBeLessThan(0.015);
    }
  });

  test.each([0, 1])("each input's squared weights are summed, with transposed = %i", (transposed) => {
    configure();
    const [inputs, outputs] = [24, 70];
    const [weights, into] = [noise(1, inputs * outputs), new Float32Array(inputs).fill(1)];
    addon.squaresByInput({ into, weights, transposed });
    for (const i of range(inputs)) {
      const own = range(outputs).map((j) => weights[transposed ? j * inputs + i : i * outputs + j] ** 2);
      expect(into[i]).toBeCloseTo(1 + sum(own), 4);
    }
  });

  test.each([64, 127])('quantised weights reach %i, and go no further', (largest) => {
    configure();
    const { levels } = addon.quantise({
      weights: noise(1, 24 * 70),
      inputs: 24,
      transposed: 0,
      block: 8,
      largest,
    });
    expect([Math.min(...levels), Math.max(...levels)]).toEqual([-largest, largest]);
  });

  test('the places that reach their bars are found', () => {
    configure();
    const [values, bars] = [noise(1, 1000), noise(2, 1000)];
    values.set([-Infinity, NaN, 0], 997);
    bars.set([-Infinity, 0, -Infinity], 997);
    const expected = range(1000).filter((i) => Math.fround(values[i] - bars[i]) >= 0.5);
    expect(expected.length).toBeGreaterThan(5);
    expect([...addon.placesFrom({ values, bars, least: 0.5 })]).toEqual(expected);
  });

  test('chances are added with the range of a double', () => {
    configure();
    const into = new Float64Array(37);
    addon.addChances({ into, logProbs: Float32Array.from(range(37), (i) => -10 * i), scale: 3 });
    into.forEach((value, i) => expect(value / (3 * Math.exp(-10 * i))).toBeCloseTo(1, 5));
  });
});

test('buffers of the wrong shape are refused', () => {
  const weights = new Float32Array(48);
  expect(() => addon.quantise({ weights, inputs: 10, transposed: 0, block: 2, largest: 127 })).toThrow(
    'whole rows',
  );
  expect(() => addon.quantise({ weights, inputs: 12, transposed: 0, block: 8, largest: 127 })).toThrow(
    'divides',
  );
  const layout = { weights, inputs: 12, transposed: 0, block: 4, largest: 127 };
  expect(() => addon.quantise({ ...layout, centre: weights, gains: weights })).toThrow('12 elements');
  expect(() => addon.thinColumns({ matrix: weights, columns: 5, count: 2, uniform: 0 })).toThrow(
    'whole rows',
  );
  expect(() => addon.addChances({ into: new Float64Array(2), logProbs: weights, scale: 1 })).toThrow(
    '2 elements',
  );
});
