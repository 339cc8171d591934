import { expect, test } from 'vitest';
import { copyingGraph } from '../../src-main/inference/gpu-graphs/copying.ts';
import { add } from '../../src-main/inference/graph/arithmetic.ts';
import { input } from '../../src-main/inference/graph/value.ts';
import { untestedDevice } from '../../src-main/inference/runtime/device.ts';
import { aligned, release, scratch } from '../../src-main/inference/runtime/memory.ts';
import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';
import { Session, tensor } from '../../src-main/inference/runtime/session.ts';

const on = (device) => untestedDevice({ device, name: '' });
const plusOne = (device = 'cpu') =>
  Session.create({ outputs: new Map([['y', add(input('x', [null]), 1)]]) }, on(device));
const x = tensor(Float32Array.of(1, 2), 2);

test('an output is copied back, or written to an array on the host or on the device', async () => {
  const session = await plusOne();
  expect(await session.run({ x })).toEqual({ y: Float32Array.of(2, 3) });
  const onHost = new Float32Array(4);
  await session.run({ x }, { outputs: [], into: { y: tensor(onHost.subarray(1, 3), 2) } });
  expect([...onHost]).toEqual([0, 2, 3, 0]);
  const onDevice = tensor(session.allocate('x', 5), 2);
  await session.run({ x }, { outputs: [], into: { y: onDevice } });
  expect(await session.run({ x: onDevice })).toEqual({ y: Float32Array.of(3, 4) });
});

test('entries are copied within an array in place', async () => {
  const session = await Session.create(copyingGraph([{ name: 'kv', heads: 1, headSize: 2 }]), on('cpu'));
  const array = tensor(Float32Array.of(1, 2, 3, 4, 5, 6), 3, 2);
  const places = { targets: tensor(Int32Array.of(0, 2), 2, 1), sources: tensor(Int32Array.of(2, 0), 2) };
  await session.run({ 'into.kv': array, 'from.kv': array, ...places }, { outputs: [], into: { kv: array } });
  expect([...array.data]).toEqual([5, 6, 3, 4, 1, 2]);
});

test.each([
  ['is missing', undefined, 'x was not fed'],
  ['is too short', tensor(new Float32Array(2), 3), 'as many elements'],
  ['is too long', tensor(new Float32Array(4), 3), 'as many elements'],
  ['has a negative size', tensor(new Float32Array(2), -2, -1), /negative|rank/],
  ['is of float64', tensor(new Float64Array(2), 2), 'float32, int32 or bool'],
  ['is of another type than the input', tensor(new Int32Array(2), 2), 'data type'],
  ['is no array', tensor({}, 1), 'wrong kind'],
])('a feed that %s is refused', async (_, feed, message) => {
  await expect((await plusOne()).run({ x: feed })).rejects.toThrow(message);
});

test('an output that does not fit its array is refused, and nothing is written', async () => {
  const session = await plusOne();
  const short = new Float32Array(1);
  await expect(session.run({ x }, { outputs: [], into: { y: tensor(short, 1) } })).rejects.toThrow(/shape/i);
  expect([...short]).toEqual([0]);
  const y = tensor(session.allocate('x', 1), 2);
  await expect(session.run({ x }, { outputs: [], into: { y } })).rejects.toThrow('as many elements');
});

test('what has been released is refused, and an array outlasts its session', async () => {
  const [session, other] = [await plusOne(), await plusOne()];
  const array = session.allocate('x', 2);
  await session.run({ x }, { outputs: [], into: { y: tensor(array, 2) } });
  session.release();
  await expect(session.run({ x })).rejects.toThrow('released');
  expect(await other.run({ x: tensor(array, 2) })).toEqual({ y: Float32Array.of(3, 4) });
  expect(() => runtime.runSession({ session: array, feeds: [], outputs: [], into: {} })).toThrow(
    'wrong kind',
  );
  release(array, array);
  await expect(other.run({ x: tensor(array, 2) })).rejects.toThrow('released');
});

test('an array of no length, or for no input, is refused', async () => {
  const session = await plusOne();
  expect(() => session.allocate('x', 0)).toThrow('positive count');
  expect(() => session.allocate('z', 1)).toThrow('no such input');
});

test.runIf(process.platform === 'linux')('a device that this build lacks fails with its cause', async () => {
  await expect(plusOne('directml')).rejects.toThrow('has no OrtSessionOptionsAppendExecutionProvider_DML');
  // There is no such GPU even where CUDA is installed.
  await expect(plusOne('cuda:99')).rejects.toThrow(/Failed to load|not enabled|device|CUDA/i);
});

test('an aligned array starts on a line of the cache', () => {
  for (const length of [1, 5, 2 ** 20]) {
    const values = aligned(length);
    expect([values.length, runtime.floatsBeforeLine({ values })]).toEqual([length, 0]);
  }
  expect(runtime.floatsBeforeLine({ values: aligned(9).subarray(3) })).toBe(13);
});

test('released scratch is used again, and its old views see nothing of it', () => {
  const first = scratch(2 ** 20).fill(7);
  release(first);
  const second = scratch(2 ** 19);
  expect([first.length, second.length, second[0]]).toEqual([0, 2 ** 19, 7]);
  expect(scratch(2 ** 19)[0]).toBe(0);
});
