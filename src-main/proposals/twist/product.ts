// The product of an event's cells and a chain's nodes, as a sparse graph. Only pairs that a text can reach are
// vertices, and past a limit a pair falls back on the node's suffix.
import { highest } from '../../stats/highest.ts';
import { type Chain, type Correction, LEADING, ROOT } from './chain.ts';
import type { Cells } from './cells.ts';

/** The first two vertices absorb. */
export const [MISS, HIT] = [0, 1];
/** A node's row keeps this many symbols that move the event, that lead to it, and others. */
const KEPT = { moving: 12, leading: 16, others: 18 };
export const EDGES_PER_VERTEX = 24;

/** row ≈ `chances` at `symbols`, plus `rest` times the usual row */
interface SparseRow {
  symbols: number[];
  chances: number[];
  rest: number;
}

export class Product {
  /** [vertices] */
  readonly cellOf = [-1, -1];
  readonly nodeOf = [ROOT, ROOT];
  /** [vertices] A vertex whose value each has a share of with no token spent, and that share. */
  readonly bases = [MISS, MISS];
  readonly shares = [0, 0];
  /** [vertices + 1] Where each one's edges start. */
  readonly starts = [0, 0, 0];
  /** [edges] */
  readonly targets: number[] = [];
  readonly chances: number[] = [];
  readonly cells: Cells;
  readonly chain: Chain;
  readonly #vertices = new Map<number, number>();
  /** [vertices] Symbols that lead to one vertex share an edge. */
  readonly #latestEdgeTo = [-1, -1];
  #room: number;

  constructor(cells: Cells, chain: Chain, maxVertices: number, optimism: number) {
    this.cells = cells;
    this.chain = chain;
    this.#room = maxVertices;
    const rows = Array.from({ length: chain.nodes }, (_, node) => chain.row(node));
    const corrections = chain.corrections(rows);
    if (optimism) rows.forEach((_, node) => (rows[node] = chain.row(node, optimism)));
    const sparse: SparseRow[] = [];
    const link = () => {
      for (let vertex = this.starts.length - 1; vertex < this.cellOf.length; vertex++) {
        const [cell, node] = [this.cellOf[vertex], this.nodeOf[vertex]];
        const row =
          node === ROOT
            ? this.#usualRow(cell, rows[ROOT])
            : (sparse[node] ??= this.#thinned(rows[node], rows[ROOT]));
        this.#link(vertex, row, corrections.get(cells.regimeOf(cells.restOf(cell))));
      }
    };
    this.#vertex(cells.start, ROOT);
    link();
    this.#room = 0;
    for (const cell of cells.unlisted) this.#vertex(cell, ROOT);
    link();
  }

  /** The vertex for a text in this cell, at this node. */
  find(cell: number, node: number): number {
    if (this.cells.isCertain(cell)) return HIT;
    for (let at = node; ; at = this.chain.suffixOf(at)) {
      const vertex = this.#vertices.get(cell * this.chain.nodes + at);
      if (vertex !== undefined || at === ROOT) return vertex ?? MISS;
    }
  }

  /** The vertex after a symbol. An end token leads to one that absorbs. */
  follow(cell: number, node: number, symbol: number, vertexOf = this.find): number {
    const { moveOf, ends } = this.chain.alphabet;
    const next = this.cells.next(cell, moveOf[symbol]);
    if (ends[symbol]) return this.cells.needed(next) ? MISS : HIT;
    return vertexOf.call(this, next, this.chain.after(node)[symbol]);
  }

  /** A vertex comes after its base, so that one sweep in order gives all values. */
  #vertex(cell: number, node: number): number {
    const { cells } = this;
    const key = cell * this.chain.nodes + node;
    const known = this.#vertices.get(key);
    if (known !== undefined) return known;
    if (cells.isCertain(cell)) return HIT;
    if (cells.needed(cell) === Infinity) return MISS;
    if (node !== ROOT && this.#room <= 0) return this.#vertex(cell, this.chain.suffixOf(node));

    const rest = cells.restOf(cell);
    this.bases.push(
      node !== ROOT ? this.#vertex(cell, ROOT) : rest === cell ? MISS : this.#vertex(rest, ROOT),
    );
    this.#room--;
    this.#vertices.set(key, this.cellOf.length);
    this.nodeOf.push(node);
    this.#latestEdgeTo.push(-1);
    return this.cellOf.push(cell) - 1;
  }

  /** In a partial match, only the symbols that it makes a difference to. For the others, the text is as if at rest. */
  #usualRow(cell: number, usual: Float64Array): SparseRow {
    const { cells } = this;
    const { moveOf } = this.chain.alphabet;
    const rest = cells.restOf(cell);
    const symbols: number[] = [];
    let mass = 0;
    for (let symbol = 0; symbol < usual.length; symbol++) {
      if (rest !== cell && cells.next(cell, moveOf[symbol]) === cells.next(rest, moveOf[symbol])) continue;
      symbols.push(symbol);
      mass += usual[symbol];
    }
    return { symbols, chances: symbols.map((symbol) => usual[symbol]), rest: Math.max(0, 1 - mass) };
  }

  /** Apart from those that lead to the event, symbols are kept by p/√usual, which favours both the likely and the much lifted. */
  #thinned(row: Float64Array, usual: Float64Array): SparseRow {
    const { moveOf, ends } = this.chain.alphabet;
    const { lifts } = this.chain;
    const surprise = (symbol: number) => row[symbol] / Math.sqrt(usual[symbol] + Number.MIN_VALUE);
    const moves = (symbol: number) => moveOf[symbol] > 0 || ends[symbol];
    const kept = [
      ...new Set([
        ...highest(row.length, KEPT.moving, (symbol) => (moves(symbol) ? surprise(symbol) : 0)),
        ...highest(row.length, KEPT.leading, (symbol) => row[symbol] * (lifts[symbol] - LEADING)),
        ...highest(row.length, KEPT.others, (symbol) => (moves(symbol) ? 0 : surprise(symbol))),
      ]),
    ];
    const outside = (chances: Float64Array) =>
      Math.max(
        0,
        kept.reduce((sum, symbol) => sum - chances[symbol], 1),
      );
    // The usual row also adds to the symbols that are kept, so those at under their share of it are left to it.
    let rest = outside(row);
    for (let round = 0; round < 8; round++) {
      const covered = kept.reduce((sum, symbol) => sum + Math.min(row[symbol], rest * usual[symbol]), 0);
      rest = outside(row) + covered;
    }
    const symbols = kept.filter((symbol) => row[symbol] > rest * usual[symbol]);
    const chances = symbols.map((symbol) => row[symbol] - rest * usual[symbol]);
    return {
      symbols,
      chances,
      rest: Math.max(
        0,
        chances.reduce((sum, chance) => sum - chance, 1),
      ),
    };
  }

  #link(vertex: number, { symbols, chances, rest }: SparseRow, correction?: Correction): void {
    const [cell, node] = [this.cellOf[vertex], this.nodeOf[vertex]];
    const { moveOf } = this.chain.alphabet;
    const corrects = correction && this.cells.restOf(cell) === cell;
    const first = this.targets.length;
    let total = rest;
    for (let i = 0; i < symbols.length; i++) {
      const chance = corrects ? correction(moveOf[symbols[i]], chances[i]) : chances[i];
      const target = this.follow(cell, node, symbols[i], this.#vertex);
      total += chance;
      if (target === MISS || !chance) continue;
      const edge = this.#latestEdgeTo[target];
      if (edge >= first) this.chances[edge] += chance;
      else {
        this.#latestEdgeTo[target] = this.targets.length;
        this.targets.push(target);
        this.chances.push(chance);
      }
    }
    for (let edge = first; edge < this.chances.length; edge++) this.chances[edge] /= total;
    this.shares[vertex] = rest && rest / total;
    this.starts.push(this.targets.length);
  }
}
