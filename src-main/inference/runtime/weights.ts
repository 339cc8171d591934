import { isMerged, readWeight, type Weight } from '../../models/merged.ts';
import { release } from './memory.ts';
import type { SharedWeights } from './session.ts';

/** One copy of a model's weights in memory, for all of its graphs. Each is read when it is first needed. */
export class Weights {
  readonly #values = new Map<Weight, Float32Array>();

  /** For a session. A merged weight is always shared, or it would have to be merged again. */
  allBut(unshared: Weight[] = []): SharedWeights {
    return this.#sharing((stored) => isMerged(stored) || !unshared.includes(stored));
  }

  /** Those that are in no file. */
  onlyMerged(): SharedWeights {
    return this.#sharing(isMerged);
  }

  #sharing(includes: (stored: Weight) => boolean): SharedWeights {
    return {
      includes,
      values: (stored) => {
        const values = this.#values.get(stored) ?? readWeight(stored);
        this.#values.set(stored, values);
        return values;
      },
    };
  }

  /** Keeps nothing that was not here already. */
  borrow<T>(stored: Weight, use: (values: Float32Array) => T): T {
    const kept = this.#values.get(stored);
    const values = kept ?? readWeight(stored);
    const result = use(values);
    if (!kept) release(values);
    return result;
  }

  [Symbol.dispose](): void {
    release(...this.#values.values());
    this.#values.clear();
  }
}
