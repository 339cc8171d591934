import { DeviceFailure } from './failure.ts';

/** As CUDA, cuBLAS, cuDNN, DirectML, Vulkan and the runtime's own arena put it. */
const OUT_OF_MEMORY =
  /out.?of.?(device.?|host.?)?memory|failed to allocate|alloc(ation)?.failed|smaller than requested bytes|8007000E|bad.alloc/i;

export const isOutOfMemory = (error: unknown) => error instanceof Error && OUT_OF_MEMORY.test(error.message);

export function outOfMemoryFor(what: string, cause: unknown): Error {
  return new DeviceFailure(
    `The device has too little memory for ${what}. Close other programs that use it, or choose another device.`,
    { cause },
  );
}

/** Micro-batching: for each kind of work, the largest batch that a device has been found to hold. */
export class MicroBatches {
  readonly #maxSize = new Map<string, number>();

  /**
   * Works through the items, all at once if they fit. A part that runs out of memory is done again in halves, and
   * later parts stay that small. `work` must draw nothing at random: if what failed were drawn afresh, texts that
   * need much memory would be missing from the estimate.
   */
  async map<Item, Result>(
    kind: string,
    items: Item[],
    work: (part: Item[], first: number) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (let first = 0; first < items.length;) {
      const part = items.slice(first, first + (this.#maxSize.get(kind) ?? Infinity));
      try {
        results.push(await work(part, first));
        first += part.length;
      } catch (error) {
        if (!isOutOfMemory(error)) throw error;
        if (part.length === 1) throw outOfMemoryFor('even one text at a time', error);
        this.#maxSize.set(kind, Math.ceil(part.length / 2));
      }
    }
    return results;
  }

  /** The same for the rows of matrices. `rowsOf` gives a view of the part's rows of one. */
  byRows<Result>(
    kind: string,
    rows: number,
    work: (rowsOf: (matrix: Float32Array) => Float32Array) => Promise<Result>,
  ): Promise<Result[]> {
    return this.map(kind, [...Array(rows).keys()], ({ length }, first) =>
      work((matrix) =>
        matrix.subarray((first * matrix.length) / rows, ((first + length) * matrix.length) / rows),
      ),
    );
  }
}

export function endToEnd(parts: Float32Array[]): Float32Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
