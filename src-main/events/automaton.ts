import type { ResolvedEvent } from '../audit/record.ts';

/** Whether the event is certain, ruled out, or depends on the tokens to come. */
export type Outcome = 'hit' | 'miss' | 'open';

/** A partition of the vocabulary into tokens that an event treats alike. Class 0 does nothing for it. */
export interface TokenClasses {
  /** [vocabulary] */
  classOf: Int32Array;
  classes: number;
}

/** An event as a machine that reads one token at a time. */
export interface Automaton extends TokenClasses {
  start: number;
  next(state: number, tokenClass: number): number;
  /** With `left` tokens still to come. Never `open` when none is left. */
  outcome(state: number, left: number): Outcome;
  /** How the state is to be read: one of a few, numbered from 0, or a running score. */
  space: { kind: 'finite'; states: number } | { kind: 'score'; weights: Float64Array; goal: number };
}

/** What training raises in place of the event, which has no gradient. */
export interface Surrogate {
  /**
   * One position's term, from the proposal's `masses` [classes] there.
   * Adds its derivative by each mass to `slopes` [classes].
   */
  term(state: number, masses: Float64Array, slopes: Float64Array): number;
  /** From the sum of a text's terms to its surrogate. If absent, the surrogate is their mean over the length. */
  link?(sum: number): { value: number; slope: number };
}

export interface EventDefinition {
  resolved: ResolvedEvent;
  automaton: Automaton;
  surrogate: Surrogate;
  /** The event's own definition, which shares no code with the automaton. */
  test(ids: number[]): boolean;
  /** Which tokens of a text move the event forward. */
  marks(ids: number[]): boolean[];
  score?(ids: number[]): number;
}

/** For drawing texts with no event in mind. */
export function indifferent(vocabulary: number): Automaton {
  return {
    classOf: new Int32Array(vocabulary),
    classes: 1,
    start: 0,
    next: () => 0,
    outcome: (_, left) => (left > 0 ? 'open' : 'miss'),
    space: { kind: 'finite', states: 1 },
  };
}
