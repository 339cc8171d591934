// Whole texts from a mixture of the audited model and twists towards rising scores of a proxy: the rungs of a ladder.
//
//   q(text) = α₀·p(text) + Σₖ αₖ·qₖ(text)        qₖ(v | s) = p(v | s) · ((1 − δ)·ψₖ(s, v)/Zₖ + δ)
//
// Token by token, that is a draw from each part in proportion to how likely it is to have proposed the text so far. No
// text is ended early or counted for what the proxy makes of it, and no weight p/q exceeds 1/α₀.
import { KvCache } from '../../inference/decoding/kv-cache.ts';
import type { Random } from '../../stats/random.ts';
import { defensiveShare } from '../particles/choices.ts';
import { HostClassDraws, pick } from '../particles/class-draws.ts';
import { finishTexts } from '../particles/finish.ts';
import { type Proposal, rollOut } from '../particles/loop.ts';
import { type PrefixNode, rootNode, type TargetDistribution } from '../particles/prefix.ts';
import type { Twist } from '../particles/twist.ts';

export interface Ladder {
  /** Towards a score above the last rung. A lower rung is the same goal with a head start. */
  twist: Twist;
  /** By token. */
  weights: Map<number, number>;
  /** Scores, rising. */
  rungs: number[];
  /** [1 + rungs] α, the audited model's first. They sum to 1. */
  shares: number[];
}

interface Standing {
  score: number;
  /** The twist's. */
  context: number;
  /** [1 + rungs] qₖ/p, of the text so far. */
  ratios: number[];
}

export type Climb = Omit<Standing, 'context'> & { text: PrefixNode };

/** q/p under these shares. */
export const mixedRatio = (shares: number[], ratios: number[]) =>
  shares.reduce((sum, share, k) => sum + share * ratios[k], 0);

/** The target's tracker must let every text run to its end. */
export async function climb(
  target: TargetDistribution,
  { twist, weights, rungs, shares }: Ladder,
  count: number,
  random: Random,
): Promise<Climb[]> {
  const { prompt, tracker } = target;
  const { classOf, classes } = twist.classes;
  const defensive = defensiveShare(tracker.length);
  const goal = rungs[rungs.length - 1];
  const outlook = { values: new Float64Array(classes), attempts: new Float64Array(classes) };
  /** [1 + rungs][classes] qₖ/p of the next token. */
  const factors = shares.map(() => new Float64Array(classes).fill(1));
  const chances = new Float64Array(classes);

  const start: Standing = { score: 0, context: 0, ratios: shares.map(() => 1) };
  const after = new Map<PrefixNode, Map<number, Standing>>();
  const standingOf = ({ parent, token }: PrefixNode) =>
    parent ? (after.get(parent)?.get(token) as Standing) : start;

  function steer(
    factor: Float64Array,
    rung: number,
    { score, context }: Standing,
    left: number,
    masses: Float64Array,
  ) {
    if (score > rung) return factor.fill(1);
    twist.look(score + goal - rung, context, left, outlook);
    const { values } = outlook;
    let total = 0;
    for (let i = 0; i < classes; i++) total += masses[i] * values[i];
    for (let i = 0; i < classes; i++)
      factor[i] = total && masses[i] ? ((1 - defensive) * values[i]) / total + defensive : 1;
  }

  const proposal: Proposal = (step, nodes) => {
    const draws = new HostClassDraws(step.logProbs, twist.classes);
    const [tokens, logQs]: number[][] = [[], []];
    nodes.forEach((node, row) => {
      const standing = standingOf(node);
      const masses = draws.masses(row);
      rungs.forEach((rung, k) =>
        steer(factors[k + 1], rung, standing, tracker.length - 1 - node.depth, masses),
      );
      const mixed = mixedRatio(shares, standing.ratios);
      chances.fill(0);
      factors.forEach((factor, k) => {
        const share = (shares[k] * standing.ratios[k]) / mixed;
        for (let i = 0; i < classes; i++) chances[i] += share * factor[i] * masses[i];
      });
      const total = chances.reduce((a, b) => a + b);

      const children = new Map<number, Standing>();
      after.set(node, children);
      for (let n = node.slots.length; n > 0; n--) {
        const own = pick(chances, total, random);
        const token = draws.tokenIn(row, own, random);
        tokens.push(token);
        logQs.push(draws.logProb(row, token) + Math.log(chances[own] / total / masses[own]));
        children.set(token, {
          score: standing.score + (weights.get(token) ?? 0),
          context: twist.contextAfter(standing.context, classOf[token]),
          ratios: standing.ratios.map((ratio, k) => ratio * factors[k][own]),
        });
      }
    });
    return { tokens: Int32Array.from(tokens), logQs: Float64Array.from(logQs) };
  };

  using kvCache = new KvCache(prompt, count, tracker.length - 1);
  const texts = await finishTexts(tracker, count, {}, (select) =>
    rollOut(target, kvCache, [rootNode(tracker, count)], { proposal, select }),
  );
  return texts.map((text) => ({ ...standingOf(text), text }));
}
