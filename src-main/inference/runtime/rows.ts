// A pass takes rows: any set of tokens, with a matrix that says which tokens each can see.
import type { ModelGraphs } from '../architectures/model-graphs.ts';
import { UNSEEN } from '../graph/attention.ts';
import { type Feeds, tensor } from './session.ts';

type HasGraphs = { graphs: ModelGraphs };

/** A token in a pass. It sees the prompt, its ancestors among the pass's rows, and itself. */
export interface Row {
  token: number;
  /** 1 for the first token after the prompt. */
  depth: number;
  parent?: Row | null;
}

/** Some providers crash on an empty tensor, so a missing prompt or cache is one key that no row sees. */
const PLACEHOLDER = 1;

/** Where a KV cache has the tokens before each row. */
export interface Cached<R> {
  /** The most that any row has. */
  positions: number;
  /** → [its depth − 1, or more] */
  entriesOf(row: R): ArrayLike<number>;
}

/**
 * The feeds that place rows after a prompt. A row's earlier tokens that are not among the rows are `cached`. Where it
 * has none, it is pointed to entry 0, which it does not see.
 */
export function rowFeeds<R extends Row>(rows: R[], promptLength: number, cached?: Cached<R>): Feeds {
  const promptColumns = promptLength || PLACEHOLDER;
  const positions = cached?.positions ?? 0;
  const columns = promptColumns + rows.length + positions;
  const distance = new Float32Array(rows.length * columns).fill(UNSEEN);
  const entries = new Int32Array(rows.length * positions);
  const indexOf = new Map<Row, number>(rows.map((row, i) => [row, i]));
  const shallowest = rows.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  rows.forEach((row, i) => {
    const line = distance.subarray(i * columns, (i + 1) * columns);
    for (let at = 0; at < promptLength; at++) line[at] = promptLength - at + row.depth - 1;
    const own = cached?.entriesOf(row) ?? [];
    let seen: Row | null | undefined = row;
    for (let at = row.depth - 1; at >= 0; at--) {
      const index = seen && indexOf.get(seen);
      if (typeof index === 'number') line[promptColumns + index] = row.depth - 1 - at;
      else {
        line[columns - positions + at] = row.depth - 1 - at;
        entries[i * positions + at] = own[at];
      }
      seen = at >= shallowest ? seen?.parent : undefined;
    }
  });
  return {
    tokens: tensor(
      Int32Array.from(rows, ({ token }) => token),
      rows.length,
    ),
    positions: tensor(
      Int32Array.from(rows, ({ depth }) => promptLength + depth - 1),
      rows.length,
    ),
    distance: tensor(distance, rows.length, columns),
    entries: tensor(entries, rows.length, 1, positions),
  };
}

/** For rows that have all their ancestors among them. A graph with a cache is given an empty one. */
export function uncachedFeeds(
  loaded: HasGraphs,
  rows: Row[],
  promptLength: number,
  positions = PLACEHOLDER,
): Feeds {
  return {
    ...placeholders(loaded, 'past'),
    ...rowFeeds(rows, promptLength, { positions, entriesOf: () => [] }),
  };
}

/** A prompt's own tokens as rows. The keys and values of any `before` them must be fed besides. */
export function promptAsRows(loaded: HasGraphs, tokens: number[], positions?: number, before = 0): Feeds {
  const rows: Row[] = [];
  for (const token of tokens) rows.push({ token, depth: rows.length + 1, parent: rows.at(-1) });
  return { ...(before === 0 && emptyKvFeeds(loaded)), ...uncachedFeeds(loaded, rows, before, positions) };
}

/** The feeds that stand for no prompt and no cache. */
export function emptyKvFeeds(loaded: HasGraphs): Feeds {
  return { ...placeholders(loaded, 'prompt'), ...placeholders(loaded, 'past') };
}

function placeholders({ graphs }: HasGraphs, kind: 'prompt' | 'past'): Feeds {
  return Object.fromEntries(
    graphs.kvTensors.map(({ name, heads, headSize }) => [
      `${kind}.${name}`,
      tensor(
        new Float32Array(heads * headSize),
        ...(kind === 'prompt' ? [heads, 1, PLACEHOLDER] : [PLACEHOLDER * heads]),
        headSize,
      ),
    ]),
  );
}
