// An event as tables that a GPU can follow. A node is one of the event's states at one position.
import type { TokenClasses } from '../../events/automaton.ts';
import type { Tracker } from '../../events/tracker.ts';
import { NONE } from '../../inference/gpu-graphs/logs.ts';
import type { Feeds } from '../../inference/runtime/session.ts';
import { classFeeds, filledUp, MAX_CLASSES } from './classes.ts';

/** Nodes times classes. More would take the host longer to list than a GPU saves. */
const MAX_CELLS = 2 ** 21;
/** Where a token may lead, besides an open node. Rollouts start at node 1. */
const [HIT, ENDED, START] = [-1, 0, 1];

interface Node {
  state: number;
  /** The tokens after the one that is drawn here. */
  left: number;
  /** [classes] */
  leadsTo: number[];
}

const listed = new WeakMap<Tracker, Feeds | undefined>();

/** For texts that never draw a token that would settle the event. → undefined if it has too many states or classes */
export function eventTables(tracker: Tracker): Feeds | undefined {
  if (!listed.has(tracker)) {
    const rows = reachableNodes(tracker)?.map(({ leadsTo }) => ({
      leadsTo,
      open: leadsTo.map((next) => next >= START),
    }));
    listed.set(tracker, rows && tablesOf(tracker, rows));
  }
  return listed.get(tracker);
}

/** For texts that go on to their end. `ends` [classes] says which classes end one. */
export function plainTables(classes: TokenClasses, ends: boolean[]): Feeds {
  return tablesOf(classes, [
    { leadsTo: ends.map((isEnd) => (isEnd ? ENDED : START)), open: ends.map(() => true) },
  ]);
}

/** The first is node 1. */
function reachableNodes(tracker: Tracker): Node[] | undefined {
  const { automaton, classes, length } = tracker;
  if (classes > MAX_CLASSES.loop) return undefined;
  const nodes: Node[] = [{ state: automaton.start, left: length - 1, leadsTo: [] }];
  const numbers = Array.from({ length }, () => new Map<number, number>());
  for (const { state, left, leadsTo } of nodes) {
    if (nodes.length * classes > MAX_CELLS) return undefined;
    for (let tokenClass = 0; tokenClass < classes; tokenClass++) {
      const outcome = tracker.outcome(state, tokenClass, length - 1 - left);
      const next = tracker.next(state, tokenClass);
      if (outcome === 'open' && !numbers[left].has(next))
        numbers[left].set(next, nodes.push({ state: next, left: left - 1, leadsTo: [] }));
      leadsTo.push(
        outcome === 'open' ? (numbers[left].get(next) as number) : outcome === 'hit' ? HIT : ENDED,
      );
    }
  }
  return nodes;
}

/** `open` [classes] says which may be drawn. */
function tablesOf(classes: TokenClasses, nodes: { leadsTo: number[]; open: boolean[] }[]): Feeds {
  const all = [{ leadsTo: [], open: [] }, ...nodes];
  return {
    ...classFeeds(classes),
    'decode.leadsTo': filledUp(
      all.map(({ leadsTo }) => leadsTo),
      ENDED,
      Float32Array,
    ),
    'decode.open': filledUp(
      all.map(({ open }) => open.map((isOpen) => (isOpen ? 0 : NONE))),
      NONE,
      Float32Array,
    ),
  };
}
