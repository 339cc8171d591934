// Large arrays are freed by hand. Left to the collector, logits pile up by the hundred megabytes.
import { addon } from './addon.ts';
import { type DeviceArray, runtime } from './onnx-runtime.ts';

/** A step has at most this many arrays of logits or their gradients. */
const SPARES = 3;
/** A smaller array costs the system little to make. */
const WORTH_KEEPING = 2 ** 18;

const lent = new WeakSet<ArrayBuffer>();
/** Largest first. */
const spares: ArrayBuffer[] = [];

/**
 * An array of any values, whose memory is used again once it is released. The system takes longer to hand out fresh
 * pages than a pass takes to fill them.
 */
export function scratch(length: number): Float32Array {
  if (length < WORTH_KEEPING) return new Float32Array(length);
  const smallest = spares.findLastIndex(({ byteLength }) => byteLength >= 4 * length);
  const [buffer] = smallest < 0 ? [new ArrayBuffer(4 * length)] : spares.splice(smallest, 1);
  lent.add(buffer);
  return new Float32Array(buffer, 0, length);
}

/** Zeros that start on a line of the processor's cache, so that no vector has to be loaded from two. */
export function aligned(length: number): Float32Array {
  const all = new Float32Array(new ArrayBuffer(4 * length + 64));
  const start = addon.floatsBeforeLine({ values: all });
  return all.subarray(start, start + length);
}

export function scratchCopy(values: Float32Array): Float32Array {
  const copy = scratch(values.length);
  copy.set(values);
  return copy;
}

/** Every view of an array is empty afterwards. */
export function release(...arrays: (ArrayBufferView | DeviceArray)[]): void {
  for (const array of arrays) {
    const buffer = ArrayBuffer.isView(array) && (array.buffer as ArrayBuffer);
    if (!buffer) runtime.dispose(array as DeviceArray);
    else if (lent.delete(buffer)) spares.push(buffer.transfer());
    else buffer.transfer(0);
  }
  spares.sort((a, b) => b.byteLength - a.byteLength);
  freeSpares(SPARES);
}

export function freeSpares(keeping = 0): void {
  for (const buffer of spares.splice(keeping)) buffer.transfer(0);
}
