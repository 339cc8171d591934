// Twisted sequential Monte Carlo with a Rao-Blackwellised last step: the default method.
//
// A particle never draws a token that would settle the event. Among the rest, q(x | s) ∝ p(x | s) · ψ(s, x) for a
// twist ψ. The token that completes the event is summed over instead of drawn, so a rollout's term is
//   Σₛ w(s) · p(the next token completes the event | s),  over the prefixes s that its particles reach.
// An event is first completed at one position at most, so the term's mean is its probability for any ψ.
//
// The host steps the model: the device-side loop has neither the twist's contexts nor side branches.
//
// Twisted SMC for language models: Zhao, Brekelmans, Makhzani and Grosse (2024), arXiv:2404.17546.
import { KvCache } from '../../inference/decoding/kv-cache.ts';
import type { Step } from '../../inference/decoding/step.ts';
import type { Random } from '../../stats/random.ts';
import { Branching, type Steering, type Visit } from '../particles/branching.ts';
import { ClassDraws } from '../particles/class-draws.ts';
import { type Proposal, rollOut } from '../particles/loop.ts';
import { type Rollout, rootNode, type TargetDistribution } from '../particles/prefix.ts';

/** `observe` sees each step, with its distributions from before truncation. */
export async function guidedRollouts(
  { prompt, processors, tracker }: TargetDistribution,
  steering: Steering,
  count: number,
  random: Random,
  observe?: (visits: Visit[], step: Step) => void,
): Promise<Rollout[]> {
  const branching = new Branching(tracker, steering, count, random);
  using kvCache = new KvCache(prompt, branching.slots, tracker.length - 1);

  const proposal: Proposal = (step, nodes) => {
    const draws = new ClassDraws(step.logProbs, steering.twist.classes);
    const visits = branching.visit(nodes, draws);
    observe?.(visits, step);
    const { copies, ...drawn } = branching.branch(visits, draws);
    kvCache.copyPrefixes(kvCache, copies);
    return drawn;
  };
  await rollOut({ processors, tracker }, kvCache, [rootNode(tracker, count)], {
    proposal,
    keepUntruncated: Boolean(observe),
  });
  return branching.rollouts;
}
