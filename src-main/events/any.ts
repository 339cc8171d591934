import { oneOfEach } from './all.ts';
import type { EventDefinition } from './automaton.ts';
import type { ResolvedTarget } from './targets.ts';

/** One of the targets occurs. The surrogate is the mean log of their joint chance. */
export function anyEvent(targets: ResolvedTarget[], size: number): EventDefinition {
  return {
    resolved: { kind: 'any', targets: targets.map(({ token }) => token) },
    ...oneOfEach([targets.flatMap(({ ids }) => ids)], size),
  };
}
