import { oneOfEach } from './all.ts';
import type { EventDefinition } from './automaton.ts';
import type { ResolvedTarget } from './targets.ts';

/** The token occurs. */
export function tokenEvent({ token, ids }: ResolvedTarget, size: number): EventDefinition {
  return { resolved: { kind: 'token', targets: [token] }, ...oneOfEach([ids], size) };
}
