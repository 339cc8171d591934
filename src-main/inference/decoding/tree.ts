// Texts that are known whole are read many positions at once, as a tree of rows.
import { endToEnd } from '../runtime/micro-batches.ts';
import { type Row, uncachedFeeds } from '../runtime/rows.ts';
import { bodyFor, type PromptCache } from './prefill.ts';

/** Enough rows to multiply at full speed, and few enough that attention among them costs little. */
export const ROWS_PER_PASS = 96;

/** `rows` are in depth-first order, without the root. → [rows, width] */
export async function readTree(prompt: PromptCache, rows: Row[]): Promise<Float32Array> {
  const { loaded, tokens, dtype } = prompt;
  async function passOver(own: Row[]) {
    const ancestors = ancestorsOf(own[0]);
    const feeds = { ...prompt.feeds, ...uncachedFeeds(loaded, [...ancestors, ...own], tokens.length) };
    const { hidden } = await loaded.run(bodyFor(prompt), feeds, { outputs: ['hidden'], dtype });
    return hidden.subarray(ancestors.length * loaded.graphs.width);
  }
  const parts = [];
  for (const own of passesOver(rows)) parts.push(...(await loaded.microBatches.map('tree', own, passOver)));
  return endToEnd(parts);
}

/** The rows that descend from `root`. */
export function depthFirst<R extends Row>(rows: R[], root: Row | null = null): R[] {
  const children = Map.groupBy(rows, ({ parent }) => parent ?? null);
  const ordered: R[] = [];
  const stack = [...(children.get(root) ?? [])];
  for (let row = stack.pop(); row; row = stack.pop()) {
    ordered.push(row);
    stack.push(...(children.get(row) ?? []));
  }
  return ordered;
}

/** A pass over rows in depth-first order repeats the ancestors of its first row, which are all that it lacks. */
export function ancestorsOf({ parent }: Row): Row[] {
  const ancestors: Row[] = [];
  for (let row = parent; row && row.depth > 0; row = row.parent) ancestors.unshift(row);
  return ancestors;
}

export function* passesOver<R extends Row>(rows: R[], most?: number): Generator<R[]> {
  const deepest = rows.reduce((most, { depth }) => Math.max(most, depth), 0);
  const size = Math.ceil(
    rows.length / Math.ceil(rows.length / (most ?? Math.max(ROWS_PER_PASS, 2 * deepest))),
  );
  for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size);
}
