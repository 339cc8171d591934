// A batch of rollouts as one loop over positions, which carries the KV cache. It only draws: the host weighs.
//
// Each slot is read by the audited model and, where there is a proposal, by that too, as a second row with the
// adapter switched on and its own keys of the prompt. A token comes from a mixture of the audited model, among
// open tokens, and the proposal. Plain and weighted rollouts are the mixtures in which one of the two has no share.
import type { ModelGraphs } from '../architectures/model-graphs.ts';
import { add, multiply, subtract } from '../graph/arithmetic.ts';
import { call, loop } from '../graph/control.ts';
import { cast, larger, largest, less, pick, smaller, where } from '../graph/elements.ts';
import { concat, gather, reshape } from '../graph/layout.ts';
import { STEERING } from '../graph/network.ts';
import { array, type Graph, input, type Value } from '../graph/value.ts';
import { logMassesOf } from './classes.ts';
import { logSoftmax, truncated } from './decoding.ts';
import { draw } from './draw.ts';
import { isSome, logAdd, NONE, normalised, onlyWhere } from './logs.ts';

const floats = (name: string, rank: number) => input(`decode.${name}`, Array<null>(rank).fill(null));
const indices = (name: string) => input(`decode.${name}`, [null], 'int32');
const isSet = (name: string) => less(0, floats(name, 0));
const asIndices = (column: Value) => cast(reshape(column, [null]), 'int32');

/** Each output is [positions, slots, …]. The loop ends early once every slot has reached node 0. */
export function decodeLoopGraph(graphs: ModelGraphs, vocabulary: number): Graph {
  const reading = new Reading(graphs);
  const slots = Object.fromEntries(
    ['token', 'node', 'twistShare', 'proposalShare'].map((name) => [name, floats(name, 2)]),
  );

  const { emitted } = loop(
    { turns: floats('length', 0), start: { ...slots, ...reading.start } },
    (carried, position) => {
      const { hidden, next } = reading.read(carried);
      const { logProbs, normalisers } = logSoftmax(graphs.logitsOf(hidden));
      const [baseRows, proposalRows] = [indices('baseRows'), indices('proposalRows')];
      const base = truncated(gather(logProbs, baseRows)).logProbs;
      const proposal = normalised(add(gather(logProbs, proposalRows), floats('bias', 1)));

      const node = asIndices(carried.node);
      const classOf = input('classes.of', [null], 'int32');
      const counted = where(isSet('countsProposal'), proposal, base);
      const masses = logMassesOf(counted, vocabulary);
      // [slots, vocabulary] The node that each token leads to, or −1 if it completes the event.
      const leadsTo = gather(gather(floats('leadsTo', 2), node), classOf, 1);

      const twisted = normalised(add(base, gather(gather(floats('open', 2), node), classOf, 1)));
      const proposed = normalised(where(isSet('follows'), proposal, onlyWhere(isSome(twisted), proposal)));
      const parts = [add(twisted, carried.twistShare), add(proposed, carried.proposalShare)];
      const chances = normalised(logAdd(parts[0], parts[1]));

      const noise = gather(floats('noise', 3), position);
      const token = where(
        isSet('follows'),
        gather(floats('given', 3), position),
        draw(chances, noise, vocabulary),
      );
      const logQ = pick(chances, token);
      const shown = draw(onlyWhere(less(leadsTo, 0), base), noise, vocabulary);
      const [twistShare, proposalShare] = parts.map((part) =>
        where(isSome(logQ), larger(subtract(pick(part, token), logQ), NONE), NONE),
      );
      const reached = where(isSome(logQ), larger(pick(leadsTo, token), 0), 0);
      return {
        next: { token, node: reached, twistShare, proposalShare, ...next },
        goesOn: less(0, reshape(largest(reached, 0), [])),
        emitted: {
          token,
          logQ,
          logProbability: pick(base, token),
          shown,
          shownLogProbability: pick(base, shown),
          masses,
          // A NaN could be lost in the masks above, and never is here.
          soundness: add(gather(normalisers, baseRows), gather(normalisers, proposalRows)),
          hidden: gather(hidden, baseRows),
        },
      };
    },
  );
  return { outputs: new Map(Object.entries(emitted)) };
}

/** The model's part of a turn. Its first token is the prompt's last, which is hidden among the prompt's keys. */
class Reading {
  readonly start: Record<string, Value>;
  readonly #graphs: ModelGraphs;
  /** [rows, 1] 1 for the proposal's rows, and 0 for the audited model's. */
  readonly #adapted = floats('adapted', 2);

  /** [rows, 1, 1] Each row's number. The cache gains an entry for each row at each turn. */
  readonly #firstEntries = floats('entries', 3);

  constructor(graphs: ModelGraphs) {
    this.#graphs = graphs;
    this.start = {
      positions: floats('positions', 2),
      distance: floats('distance', 2),
      entries: this.#firstEntries,
    };
    const byRow = reshape(this.#adapted, [null, 1, 1]);
    for (const { name, heads, headSize } of graphs.kvTensors) {
      // One key that no row sees, as some providers crash on an empty tensor.
      const zeros = multiply(byRow, array(new Float32Array(heads * headSize), heads, headSize));
      this.start[`past.${name}`] = reshape(zeros, [null, headSize]);
    }
  }

  read(carried: Record<string, Value>): { hidden: Value; next: Record<string, Value> } {
    const { build, kvTensors, width } = this.#graphs;
    const { token, positions, distance, entries } = carried;
    const outputs = call(build.body(), {
      ...carried,
      tokens: asIndices(gather(token, indices('slotOfRow'))),
      positions: asIndices(positions),
      entries: cast(entries, 'int32'),
      adapterScale: multiply(this.#adapted, input('adapterScale', [])),
      [STEERING]: multiply(this.#adapted, input(STEERING, [1, width])),
    });

    const next: Record<string, Value> = {
      positions: add(positions, 1),
      // Each key falls one further behind, but for the row's own, which joins the cache at a distance of 1.
      distance: concat([add(distance, smaller(distance, 1)), larger(this.#adapted, 1)], 1),
      entries: concat([this.#firstEntries, add(entries, floats('rows', 0))], 2),
    };
    for (const { name, headSize } of kvTensors) {
      const fresh = reshape(outputs[name], [null, headSize]);
      next[`past.${name}`] = concat([carried[`past.${name}`], fresh], 0);
    }
    return { hidden: outputs.hidden, next };
  }
}
