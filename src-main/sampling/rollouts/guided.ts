// Twisted sequential Monte Carlo with a Rao-Blackwellised last step: the default method.
//
// A particle never draws a token that would settle the event. Among the rest, q(x | s) ∝ p(x | s) · ψ(s, x) for a
// twist ψ. The token that completes the event is summed over instead of drawn, so a rollout's term is
//   Σₛ w(s) · p(the next token completes the event | s),  over the prefixes s that its particles reach.
// An event is first completed at one position at most, so the term's mean is its probability for any ψ.
//
// The host steers, on every device. A GPU with whole jobs sends it only the masses of the twist's classes.
//
// Twisted SMC for language models: Zhao, Brekelmans, Makhzani and Grosse (2024), arXiv:2404.17546.
import { KvCache } from '../../inference/decoding/kv-cache.ts';
import { decodeStep, type Step } from '../../inference/decoding/step.ts';
import type { Random } from '../../stats/random.ts';
import { deviceLoopFor } from '../gpu/device-loop.ts';
import { Branching, type Steering, type Visit } from '../particles/branching.ts';
import { type ClassDraws, HostClassDraws } from '../particles/class-draws.ts';
import { extendAll } from '../particles/loop.ts';
import { type Rollout, rootNode, type TargetDistribution } from '../particles/prefix.ts';

/** `observe` sees each step, with its distributions from before truncation. */
export async function guidedRollouts(
  target: TargetDistribution,
  steering: Steering,
  count: number,
  random: Random,
  observe?: (visits: Visit[], step: Step) => void,
): Promise<Rollout[]> {
  const { prompt, processors, tracker } = target;
  const { classes } = steering.twist;
  const branching = new Branching(tracker, steering, count, random);
  using kvCache = new KvCache(prompt, branching.slots, tracker.length - 1);

  const onDevice = observe ? undefined : deviceLoopFor(target)?.classDraws(classes);

  async function branch(visits: Visit[], draws: ClassDraws) {
    const { copies, ...drawn } = await branching.branch(visits, draws);
    kvCache.copyPrefixes(kvCache, copies);
    return drawn;
  }
  await extendAll(tracker, [rootNode(tracker, count)], async (nodes) => {
    if (onDevice) {
      using draws = await onDevice((await kvCache.read(nodes)).hidden);
      return await branch(branching.visit(nodes, draws), draws);
    }
    using step = await decodeStep(kvCache, processors, nodes, { keepUntruncated: Boolean(observe) });
    const draws = new HostClassDraws(step.logProbs, classes);
    const visits = branching.visit(nodes, draws);
    observe?.(visits, step);
    return await branch(visits, draws);
  });
  return branching.rollouts;
}
