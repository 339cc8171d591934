import { add, multiply, softCap } from './arithmetic.ts';
import { concat, gather, reshape, sizeOf, split, squeeze, swapLastAxes, transpose } from './layout.ts';
import { softmax } from './normalisation.ts';
import { batchProduct } from './products.ts';
import { apply, constant, input, type Value } from './value.ts';

/** The distance at which a key is hidden from a query. */
export const UNSEEN = 1e9;

export interface AttentionSettings {
  scale: number;
  /** How many tokens a query sees, counting itself. */
  window?: number | null;
  softCap?: number | null;
}

/** One layer's keys or values. */
export interface Memory {
  name: string;
  heads: number;
  headSize: number;
  /** [heads, 1, prompt, headSize] The prompt's, shared by every row. */
  prompt: Value;
  /** [heads, 1, rows, headSize] Those of this pass's rows. */
  fresh: Value;
}

/**
 * Attention for a pass whose rows are any set of tokens: a prompt, one token for each distinct text of a
 * batch, or a tree of texts. A row can see the prompt, the pass's rows and, with a cache, the earlier tokens
 * of one rollout's slot. The input `distance` says which of them it does see.
 */
export class Attention {
  readonly memories: Memory[] = [];
  /** [rows, prompt + rows + capacity] How many positions each key lies behind each query. */
  readonly #distance = input('distance', [null, null]);
  readonly #rowOfSlot = input('rowOfSlot', [null, 1], 'int32');
  readonly #slotOfRow = input('slotOfRow', [null], 'int32');
  readonly #masks = new Map<number, Value>();
  readonly #cached: boolean;

  constructor(cached: boolean) {
    this.#cached = cached;
  }

  /** [rows, heads, headSize], and keys and values with as many heads or fewer → [rows, heads × headSize] */
  attend(queries: Value, keys: Value, values: Value, settings: AttentionSettings): Value {
    const [, heads, headSize] = queries.shape as number[];
    const groups = keys.shape[1] as number;
    const grouped = reshape(multiply(queries, settings.scale), [null, groups, heads / groups, headSize]);
    const q = transpose(grouped, [1, 2, 0, 3]); // [groups, heads in a group, rows, headSize]
    const k = this.#remember(keys);
    const v = this.#remember(values);
    const weigh = (scores: Value) =>
      softmax(add(softCap(scores, settings.softCap), this.#mask(settings.window)));

    const scores = batchProduct(q, swapLastAxes(k.shared));
    let mixed: Value;
    if (this.#cached) {
      const pastScores = this.#bySlot(q, swapLastAxes(k.past));
      const sizes = [sizeOf(scores, -1), sizeOf(pastScores, -1)];
      const [weights, pastWeights] = split(weigh(concat([scores, pastScores], -1)), -1, sizes);
      mixed = add(batchProduct(weights, v.shared), this.#bySlot(pastWeights, v.past));
    } else {
      mixed = batchProduct(weigh(scores), v.shared);
    }
    return reshape(transpose(mixed, [2, 0, 1, 3]), [null, heads * headSize]);
  }

  #remember(x: Value): { shared: Value; past: Value } {
    const [, heads, headSize] = x.shape as number[];
    const name = `memory.${this.memories.length}`;
    const prompt = input(`prompt.${name}`, [heads, 1, null, headSize]);
    const fresh = transpose(reshape(x, [null, heads, 1, headSize]), [1, 2, 0, 3]);
    this.memories.push({ name, heads, headSize, prompt, fresh });
    // [heads, 1, slots, capacity, headSize]
    const past = input(`past.${name}`, [heads, 1, null, null, headSize]);
    return { shared: concat([prompt, fresh], 2), past };
  }

  /** Multiplies each row by its slot's matrix. The rows go to the cache, so that the cache never moves. */
  #bySlot(rows: Value, matrices: Value): Value {
    const products = batchProduct(gather(rows, this.#rowOfSlot, 2), matrices);
    return gather(squeeze(products, 3), this.#slotOfRow, 2);
  }

  #mask(window?: number | null): Value {
    const reach = window ?? UNSEEN;
    const { shape } = this.#distance;
    const seen = apply('Less', [this.#distance, constant(reach)], shape);
    const mask = this.#masks.get(reach) ?? apply('Where', [seen, constant(0), constant(-1e30)], shape);
    this.#masks.set(reach, mask);
    return mask;
  }
}
