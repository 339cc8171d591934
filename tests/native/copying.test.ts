import { expect, test } from 'vitest';
import { addon } from '../../src-main/inference/runtime/addon.ts';

test('runs are copied as TypedArray.set would, on any number of threads', () => {
  addon.configure({ instructionSet: addon.instructionSets()[0], threads: 3 });
  const size = 500;
  const from = Float32Array.from({ length: 700 * size }, (_, i) => i);
  const places = Array.from({ length: 1000 }, (_, i) => [2 * i, (7919 * i) % 700]);
  const [into, other, expected] = [0, 1, 2].map(() => new Float32Array(2000 * size).fill(-1));
  for (const [to, run] of places) expected.set(from.subarray(run * size, (run + 1) * size), to * size);
  addon.copyRuns({
    arrays: [into, other].map((into) => ({ into, from, size })),
    places: Int32Array.from(places.flat()),
  });
  for (const { buffer } of [into, other])
    expect(Buffer.from(buffer).equals(Buffer.from(expected.buffer))).toBe(true);
});

test.each([
  [2, 0],
  [0, 2],
  [-1, 0],
  [0, -1],
  [2 ** 31 - 1, 0],
])('a copy to %i from %i is refused before anything is written', (...bad) => {
  const into = new Float32Array(4);
  const call = {
    arrays: [{ into, from: new Float32Array(4).fill(1), size: 2 }],
    places: Int32Array.of(0, 0, ...bad),
  };
  expect(() => addon.copyRuns(call)).toThrow('out of range');
  expect([...into]).toEqual([0, 0, 0, 0]);
});
