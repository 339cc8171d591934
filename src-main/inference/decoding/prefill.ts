// Prefill: the prompt is read once, and every rollout then shares its keys and values. It is read in chunks, each of
// which takes the earlier ones as its prompt, so no tensor grows with the square of the prompt's length.
import { type KvTensor, widthOf } from '../graph/attention.ts';
import { Adapter, type Trainable } from '../runtime/adapter.ts';
import type { Dtype, LoadedModel } from '../runtime/loaded-model.ts';
import { promptAsRows } from '../runtime/rows.ts';
import { release } from '../runtime/memory.ts';
import { type Feeds, type Outputs, tensor } from '../runtime/session.ts';
import { steeringVector } from '../runtime/vectors.ts';

/** As many rows as the largest batch has, so a prompt needs no more memory to work in than a step does. */
export const CHUNK = { rows: 128 };

/** A prompt as one model, with or without an adapter, has read it. It serves every rollout of a batch. */
export interface PromptCache {
  loaded: LoadedModel;
  adapter: Trainable;
  tokens: number[];
  /** False for the audited model, whose adapter is all zero. */
  adapted: boolean;
  /** Of the texts that continue it. */
  dtype: Dtype;
  /** Of the prompt itself. By default, fp32. */
  readIn?: Dtype;
  /** The adapter, and the prompt's keys and values. */
  feeds: Feeds;
  /** [width] After the last token. */
  hidden: Float32Array;
  /** [tokens of the last chunk, …] For the backward pass. Empty unless it was asked for. */
  kept: Outputs;
}

/** Only `body` takes an adapter, and gives what the backward pass needs. */
export const bodyFor = ({ adapted }: { adapted: boolean }, keep = false) =>
  adapted || keep ? 'body' : 'plainBody';

/** Tokens from `start` up to `end`. */
export type Span = [start: number, end: number];

export function chunksOf({ length }: number[]): Span[] {
  const { rows } = CHUNK;
  return Array.from({ length: Math.ceil(length / rows) }, (_, i) => [
    i * rows,
    Math.min(length, (i + 1) * rows),
  ]);
}

export async function prefill(
  loaded: LoadedModel,
  tokens: number[],
  options: { adapter?: Trainable; keep?: boolean; dtype?: Dtype; readIn?: Dtype } = {},
): Promise<PromptCache> {
  const idle = new Adapter(loaded.graphs.adapted);
  const { adapter = idle, keep = false, dtype = 'fp32', readIn } = options;
  const adapted = adapter !== idle;
  const { kvTensors, width } = loaded.graphs;
  const feeds = { ...idle.feeds, ...steeringVector(width).feeds, ...adapter.feeds };
  const keptNames = keep ? [...loaded.graphs.kept.keys()] : [];
  const kv = kvTensors.map((kvTensor) => new Float32Array(tokens.length * widthOf(kvTensor)));
  let outputs: Outputs = {};
  for (const [start, end] of chunksOf(tokens)) {
    const wanted = [
      'hidden',
      ...kvTensors.map(({ name }) => name),
      ...(end === tokens.length ? keptNames : []),
    ];
    outputs = await loaded.run(
      bodyFor({ adapted }, keep),
      { ...feeds, ...promptAsRows(loaded, tokens.slice(start, end), undefined, start) },
      { outputs: wanted, dtype: readIn },
    );
    kvTensors.forEach((kvTensor, i) => {
      const { name, heads, headSize } = kvTensor;
      const filled = kv[i].subarray(0, end * widthOf(kvTensor));
      append(kvTensor, filled, outputs[name]);
      release(outputs[name]);
      feeds[`prompt.${name}`] = {
        ...tensor(filled, heads, 1, end, headSize),
        lasting: end === tokens.length,
      };
    });
  }

  const kept = Object.fromEntries(keptNames.map((name) => [name, outputs[name]]));
  return {
    loaded,
    adapter,
    tokens,
    adapted,
    dtype,
    readIn,
    feeds,
    hidden: outputs.hidden.slice(-width),
    kept,
  };
}

/** [heads, tokens, headSize] → each head's [tokens, headSize], as views */
export function byHead({ heads }: KvTensor, values: Float32Array): Float32Array[] {
  const size = values.length / heads;
  return Array.from({ length: heads }, (_, head) => values.subarray(head * size, (head + 1) * size));
}

/** In place: `all` starts with [heads, tokens, headSize], and becomes [heads, tokens + more, headSize]. `later` is [more, heads, headSize]. */
function append({ heads, headSize }: KvTensor, all: Float32Array, later: Float32Array): void {
  const [size, earlier] = [all.length / heads, (all.length - later.length) / heads];
  for (let head = heads - 1; head >= 0; head--) {
    all.copyWithin(head * size, head * earlier, (head + 1) * earlier);
    for (let at = earlier; at < size; at += headSize) {
      const from = (at - earlier) * heads + head * headSize;
      all.set(later.subarray(from, from + headSize), head * size + at);
    }
  }
}
