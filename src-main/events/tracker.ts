import type { Automaton, Outcome, TokenClasses } from './automaton.ts';

/** An automaton on texts of a set length, which an end token can cut short. */
export class Tracker implements TokenClasses {
  readonly automaton: Automaton;
  readonly length: number;
  readonly endTokens: number[];
  /** The automaton's classes, and after them one class for each end token. */
  readonly classOf: Int32Array;
  readonly classes: number;
  /** [classes] The automaton's class for each of ours. */
  readonly eventClass: number[];

  constructor(automaton: Automaton, length: number, endTokens: number[]) {
    this.automaton = automaton;
    this.length = length;
    this.endTokens = endTokens;
    this.classOf = automaton.classOf.slice();
    this.eventClass = [...Array(automaton.classes).keys()];
    for (const id of new Set(endTokens)) {
      if (id < this.classOf.length) this.classOf[id] = this.eventClass.push(automaton.classOf[id]) - 1;
    }
    this.classes = this.eventClass.length;
  }

  ends(tokenClass: number): boolean {
    return tokenClass >= this.automaton.classes;
  }

  next(state: number, tokenClass: number): number {
    return this.automaton.next(state, this.eventClass[tokenClass]);
  }

  /** What a token of this class at `position`, counted from 0, does to a text in `state`. */
  outcome(state: number, tokenClass: number, position: number): Outcome {
    const left = this.ends(tokenClass) ? 0 : this.length - position - 1;
    return this.automaton.outcome(this.next(state, tokenClass), left);
  }
}
