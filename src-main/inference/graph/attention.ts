// Grouped-query attention, softmax(softCap(scale·q·Kᵀ) + mask)·V, as in transformers' eager_attention_forward, over
// rows: a prompt, one token for each distinct text of a batch, or a tree of texts. K and V are those of the prompt, of
// the pass's rows and of the row's entries in the KV cache. Invariant: the input `distance` shows a row the prompt, its
// ancestors and itself, each once, so its output is what its own text would give alone.
import { add, multiply, softCap } from './arithmetic.ts';
import { fusable } from './fusing.ts';
import { concat, gather, reshape, sizeOf, split, swapLastAxes, transpose } from './layout.ts';
import { softmax } from './normalisation.ts';
import { batchProduct } from './products.ts';
import { apply, applyMany, constant, input, type Value } from './value.ts';

/** The distance at which a key is hidden from a query. */
export const UNSEEN = 1e9;

export interface AttentionSettings {
  scale: number;
  /** How many tokens a query sees, counting itself. */
  window?: number | null;
  softCap?: number | null;
}

/** What a row sees besides the prompt. */
export type Reach = 'rows' | 'rows and cache';

/** One layer's keys or values. */
export interface KvTensor {
  name: string;
  heads: number;
  headSize: number;
  /** [heads, 1, prompt, headSize] The prompt's, shared by every row. */
  prompt: Value;
  /** [entries × heads, headSize] The KV cache. */
  past: Value;
  /** [rows, heads × headSize] Those of this pass's rows. */
  fresh: Value;
}

export const widthOf = ({ heads, headSize }: KvTensor) => heads * headSize;
/** One token's share of the KV cache. */
export const floatsPerEntry = (kvTensors: KvTensor[]) =>
  kvTensors.reduce((sum, each) => sum + widthOf(each), 0);

/** [rows, …] → [groups, heads in a group, rows, headSize] */
const byHead = (x: Value, groups: number, inGroup: number, headSize: number) =>
  transpose(reshape(x, [null, groups, inGroup, headSize]), [1, 2, 0, 3]);
const byRow = (x: Value) => transpose(x, [2, 0, 1, 3]);

export class Attention {
  readonly kvTensors: KvTensor[] = [];
  /** [rows, prompt + rows + positions] How many positions each key lies behind each query. */
  readonly #distance = input('distance', [null, null]);
  /** [rows, 1, positions] Where the KV cache has each row's earlier tokens. */
  readonly #entries = input('entries', [null, 1, null], 'int32');
  readonly #kvTensorOf = new Map<Value, KvTensor>();
  readonly #masks = new Map<number, Value>();
  readonly #places = new Map<number, Value>();
  readonly #reach: Reach;

  constructor(reach: Reach) {
    this.#reach = reach;
  }

  /** [rows, heads, headSize], and keys and values with as many heads or fewer → [rows, heads × headSize] */
  attend(queries: Value, keys: Value, values: Value, settings: AttentionSettings): Value {
    const [, heads, headSize] = queries.shape as number[];
    const [k, v] = [keys, values].map((x) => this.#kvTensor(x));
    const q = byHead(multiply(queries, settings.scale), k.heads, heads / k.heads, headSize);
    const [freshKeys, freshValues] = [k, v].map(({ fresh }) => byHead(fresh, k.heads, 1, headSize));
    const scoresOf = (keys: Value) => batchProduct(q, swapLastAxes(keys));
    const weigh = (scores: Value) =>
      softmax(add(softCap(scores, settings.softCap), this.#mask(settings.window)));
    const flat = (mixed: Value) => reshape(byRow(mixed), [null, heads * headSize]);
    if (this.#reach === 'rows') {
      const weights = weigh(scoresOf(concat([k.prompt, freshKeys], 2)));
      return flat(batchProduct(weights, concat([v.prompt, freshValues], 2)));
    }

    // This runs for every token, so the prompt's keys and values are read where they lie.
    const eachRow = (x: Value, own: Value) => transpose(batchProduct(byRow(x), own), [1, 2, 0, 3]);
    const scores = [scoresOf(k.prompt), scoresOf(freshKeys), eachRow(q, swapLastAxes(this.#cached(k)))];
    const sizes = scores.map((part) => sizeOf(part, -1));
    const [prompt, fresh, past] = split(weigh(concat(scores, -1)), -1, sizes);
    const shared = add(batchProduct(prompt, v.prompt), batchProduct(fresh, freshValues));
    return fusable(flat(add(shared, eachRow(past, this.#cached(v)))), [queries, keys, values], (...own) =>
      this.#paged(own, k, v, settings),
    );
  }

  /** The same by the addon's operator, which gathers nothing and skips what a row does not see. */
  #paged([queries, keys, values]: Value[], k: KvTensor, v: KvTensor, settings: AttentionSettings): Value {
    const [, heads, headSize] = queries.shape as number[];
    const q = byHead(queries, k.heads, heads / k.heads, headSize);
    const scores = multiply(batchProduct(q, swapLastAxes(k.prompt)), settings.scale);
    const [weights, ofTheRest] = applyMany(
      'tailgauge.PagedAttention',
      [
        softCap(scores, settings.softCap),
        queries,
        keys,
        values,
        k.past,
        v.past,
        this.#entries,
        this.#distance,
      ],
      [scores.shape, queries.shape],
      {
        scale: { float: settings.scale },
        softCap: { float: settings.softCap ?? 0 },
        span: { float: settings.window ?? UNSEEN },
      },
    );
    const ofPrompt = reshape(byRow(batchProduct(weights, v.prompt)), queries.shape);
    return reshape(add(ofPrompt, ofTheRest), [null, heads * headSize]);
  }

  /** Layers that share their keys or values cache them once. */
  #kvTensor(x: Value): KvTensor {
    const known = this.#kvTensorOf.get(x);
    if (known) return known;
    const [, heads, headSize] = x.shape as number[];
    const name = `kv.${this.kvTensors.length}`;
    const prompt = input(`prompt.${name}`, [heads, 1, null, headSize]);
    const past = input(`past.${name}`, [null, headSize]);
    const kvTensor = { name, heads, headSize, prompt, past, fresh: reshape(x, [null, heads * headSize]) };
    this.kvTensors.push(kvTensor);
    this.#kvTensorOf.set(x, kvTensor);
    return kvTensor;
  }

  /** → [rows, heads, positions, headSize] */
  #cached({ past, heads }: KvTensor): Value {
    const offsets = { ...constant([...Array(heads).keys()], 'int32'), shape: [heads, 1] };
    const places = this.#places.get(heads) ?? add(multiply(this.#entries, constant(heads, 'int32')), offsets);
    this.#places.set(heads, places);
    return gather(past, places);
  }

  #mask(window?: number | null): Value {
    const span = window ?? UNSEEN;
    const { shape } = this.#distance;
    const seen = apply('Less', [this.#distance, constant(span)], shape);
    const mask = this.#masks.get(span) ?? apply('Where', [seen, constant(0), constant(-1e30)], shape);
    this.#masks.set(span, mask);
    return mask;
  }
}
