// Sequential importance sampling, the one rollout loop. At each position a particle draws x ~ q(· | prefix), and
// its weight is multiplied by p(x | prefix) / q(x | prefix). So E[w · f(text)] = Σ p(text) f(text), for any q that
// leaves out no text with p · f ≠ 0. A particle is a slot of the KV cache, and those that agree so far share a node.
import type { Tracker } from '../../events/tracker.ts';
import type { KvCache } from '../../inference/decoding/kv-cache.ts';
import { decodeStep, type Step, type StepOptions } from '../../inference/decoding/step.ts';
import { addon, type TokenWeights } from '../../inference/runtime/addon.ts';
import type { Random } from '../../stats/random.ts';
import { extend, type PrefixNode, type TargetDistribution } from './prefix.ts';

/** One token for each particle of each node in turn. A token of −1 ends its particle. */
export interface Draws {
  tokens: Int32Array;
  logQs: Float64Array;
}

/** q. `step` is the audited model's after each node, and lasts only for the call. */
export type Proposal = (step: Step, nodes: PrefixNode[]) => Promise<Draws> | Draws;

/** From the nodes that a step has led to, those that take the next. They must be of one depth. */
export type Select = (children: PrefixNode[]) => Promise<PrefixNode[]> | PrefixNode[];

/** The same, with the audited model's log-probability of each token. */
export type ScoredDraws = Draws & { logPs: ArrayLike<number> };

/** Extends the texts by what `draw` gives, until none is left. */
export async function extendAll(
  tracker: Tracker,
  starts: PrefixNode[],
  draw: (nodes: PrefixNode[]) => Promise<ScoredDraws>,
  select: Select = (all) => all,
): Promise<void> {
  async function advance(nodes: PrefixNode[]): Promise<PrefixNode[]> {
    const { tokens, logPs, logQs } = await draw(nodes);
    let drawn = 0;
    return nodes.flatMap((parent) => {
      const children = new Map<number, PrefixNode>();
      for (const slot of parent.slots) {
        const [token, logP, logQ] = [tokens[drawn], logPs[drawn], logQs[drawn++]];
        if (token < 0) continue;
        const child = children.get(token) ?? extend(tracker, parent, token, logP, logQ);
        children.set(token, child);
        child.slots.push(slot);
      }
      return [...children.values()];
    });
  }
  for (let nodes = starts; nodes.length;) nodes = await select(await advance(nodes));
}

/** With each step's whole distributions on the host. */
export function rollOut(
  { processors, tracker }: Pick<TargetDistribution, 'processors' | 'tracker'>,
  kvCache: KvCache,
  starts: PrefixNode[],
  { proposal, select, ...options }: StepOptions & { proposal: Proposal; select?: Select },
): Promise<void> {
  const vocabulary = tracker.classOf.length;
  async function draw(nodes: PrefixNode[]): Promise<ScoredDraws> {
    using step = await decodeStep(kvCache, processors, nodes, options);
    const draws = await proposal(step, nodes);
    const rows = nodes.flatMap(({ slots }, row) => slots.map(() => row));
    return { ...draws, logPs: rows.map((row, i) => step.logProbs[row * vocabulary + draws.tokens[i]]) };
  }
  return extendAll(tracker, starts, draw, select);
}

/** Draws in proportion to the weights. With `given`, → the chances of those tokens instead. */
export function drawFrom(weights: TokenWeights, nodes: PrefixNode[], random: Random, given?: Int32Array) {
  const draws = Int32Array.from(nodes, ({ slots }) => slots.length);
  return addon.draw({ ...weights, draws, uniforms: random.uniforms(draws.reduce((a, b) => a + b)), given });
}

/** The weights of `logProbs` [nodes, vocabulary] as they are. */
export function untwisted({ classOf, classes }: TargetDistribution['tracker'], logProbs: Float32Array) {
  const twist = new Float64Array((logProbs.length / classOf.length) * classes).fill(1);
  return { logProbs, classOf, classes, twist };
}
