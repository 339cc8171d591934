// Backpropagation over a tree of texts. The gradients at the prompt's keys and values are summed over all rows,
// so the prompt is gone through once: last chunk first, as each adds to the gradients of those before it.
import { gradientName } from '../architectures/model-graphs.ts';
import type { KvTensor } from '../graph/attention.ts';
import { slice } from '../runtime/adapter.ts';
import { addon } from '../runtime/addon.ts';
import { promptAsRows, type Row, rowFeeds } from '../runtime/rows.ts';
import { release } from '../runtime/memory.ts';
import { type Feeds, type Outputs, tensor } from '../runtime/session.ts';
import { byHead, chunksOf, type PromptCache, type Span } from './prefill.ts';
import { ancestorsOf, depthFirst, passesOver } from './tree.ts';

/** What the forward pass left of a row, and the loss's gradient at its hidden state. */
export interface RowTrace {
  /** Of the row's whole pass: [rows, …] */
  kept: Outputs;
  index: number;
  /** [width] */
  hiddenGradient: Float32Array;
}

/**
 * Adds the gradient of the adapter to `into`. `traces` holds a tree of texts; its root, at depth 0, stands for
 * the prompt, which must have been read with `keep`.
 */
export async function backpropagate(
  prompt: PromptCache,
  traces: Map<Row, RowTrace>,
  into: Float32Array,
): Promise<void> {
  const { loaded, adapter, tokens, dtype } = prompt;
  const { kvTensors, kept, width } = loaded.graphs;
  const traceOf = (row: Row) => traces.get(row) as RowTrace;
  const memorySeeds = (rows: number) =>
    kvTensors.map(({ heads, headSize }) => new Float32Array(heads * rows * headSize));

  async function pass(
    feeds: Feeds,
    activations: Outputs,
    hiddenGradient: Float32Array,
    seeds: Float32Array[],
  ) {
    const rows = hiddenGradient.length / width;
    feeds[gradientName('hidden')] = tensor(hiddenGradient, rows, width);
    for (const [name, size] of kept) feeds[name] = tensor(activations[name], rows, size);
    kvTensors.forEach(({ name, heads, headSize }, i) => {
      feeds[gradientName(name)] = tensor(seeds[i], rows, heads * headSize);
    });
    const outputs = await loaded.run('bodyBackward', feeds, { dtype });
    for (const matrix of adapter.matrices) {
      addon.addScaled({ into: slice(into, matrix), values: outputs[gradientName(matrix.name)], scale: 1 });
    }
    release(...adapter.matrices.map(({ name }) => outputs[gradientName(name)]));
    return kvTensors.map(({ name }) => outputs[gradientName(`prompt.${name}`)]);
  }

  const [root, ...texts] = depthFirst([...traces.keys()]);
  const promptSeeds = memorySeeds(tokens.length);
  // The gradient is linear, so each row's own share may be counted in any one pass.
  async function passOver(own: Row[]) {
    const ancestors = ancestorsOf(own[0]);
    const rows = [...ancestors, ...own];
    const hiddenGradient = new Float32Array(rows.length * width);
    own.forEach((row, i) => hiddenGradient.set(traceOf(row).hiddenGradient, (ancestors.length + i) * width));
    const activations = gatherKept(rows.map(traceOf), kept);
    const feeds = { ...prompt.feeds, ...rowFeeds(rows, tokens.length) };
    const seeds = memorySeeds(rows.length);
    const atPrompt = await pass(feeds, activations, hiddenGradient, seeds);
    atPrompt.forEach((values, i) => addon.addScaled({ into: promptSeeds[i], values, scale: 1 }));
    release(...Object.values(activations), ...seeds);
  }
  for (const own of passesOver(texts)) await loaded.microBatches.map('bodyBackward', own, passOver);

  for (const [start, end] of chunksOf(tokens).reverse()) {
    const [own, isLast] = [tokens.slice(start, end), end === tokens.length];
    const earlier = keysBefore(prompt, start);
    const feeds = (positions?: number) => ({
      ...prompt.feeds,
      ...earlier,
      ...promptAsRows(loaded, own, positions, start),
    });
    // A long prompt's activations would be many times its keys and values, so they are computed again.
    const activations = isLast
      ? prompt.kept
      : await loaded.run('body', feeds(), { outputs: [...kept.keys()], dtype: prompt.readIn });
    const hiddenGradient = new Float32Array(own.length * width);
    if (isLast) hiddenGradient.set(traceOf(root).hiddenGradient, (own.length - 1) * width);
    const seeds = kvTensors.map((kvTensor, i) => byToken(kvTensor, promptSeeds[i], [start, end]));

    const atEarlier = await pass(feeds(0), activations, hiddenGradient, seeds);
    if (start > 0) kvTensors.forEach((kvTensor, i) => addAtStart(kvTensor, promptSeeds[i], atEarlier[i]));
    release(...seeds, ...atEarlier, ...Object.values(earlier).map(({ data }) => data as Float32Array));
    if (!isLast) release(...Object.values(activations));
  }
}

/** A copy of the keys and values of the prompt's first tokens, if `count` is not 0. */
function keysBefore({ loaded, feeds }: PromptCache, count: number): Feeds {
  if (count === 0) return {};
  return Object.fromEntries(
    loaded.graphs.kvTensors.map((kvTensor) => {
      const name = `prompt.${kvTensor.name}`;
      const size = count * kvTensor.headSize;
      const values = new Float32Array(kvTensor.heads * size);
      byHead(kvTensor, feeds[name].data as Float32Array).forEach((own, head) =>
        values.set(own.subarray(0, size), head * size),
      );
      return [name, tensor(values, kvTensor.heads, 1, count, kvTensor.headSize)];
    }),
  );
}

/** [heads, tokens, headSize] → [end − start, heads, headSize] */
function byToken(kvTensor: KvTensor, values: Float32Array, [start, end]: Span): Float32Array {
  const { heads, headSize } = kvTensor;
  const copy = new Float32Array((end - start) * heads * headSize);
  byHead(kvTensor, values).forEach((own, head) => {
    for (let at = start; at < end; at++)
      copy.set(own.subarray(at * headSize, (at + 1) * headSize), ((at - start) * heads + head) * headSize);
  });
  return copy;
}

/** `values` has fewer tokens than `into`. */
function addAtStart(kvTensor: KvTensor, into: Float32Array, values: Float32Array): void {
  const sums = byHead(kvTensor, into);
  byHead(kvTensor, values).forEach((own, head) =>
    addon.addScaled({ into: sums[head].subarray(0, own.length), values: own, scale: 1 }),
  );
}

function gatherKept(traces: RowTrace[], widths: Map<string, number>): Outputs {
  const gathered: Outputs = {};
  for (const [name, width] of widths) {
    gathered[name] = new Float32Array(traces.length * width);
    traces.forEach(({ kept, index }, i) => {
      gathered[name].set(kept[name].subarray(index * width, (index + 1) * width), i * width);
    });
  }
  return gathered;
}
