import type { Turn } from '../../models/judges/guard.ts';
import type { Interruption } from '../runtime/loaded-model.ts';

/** A judge's network, on a device. */
export interface Scorer {
  /** The pieces in which an answer is read, in the judge's tokens. One, unless the answer is past the window. */
  pieces(answer: string, turns: Turn[]): number[][];
  /** → [pieces][labels] */
  logits(pieces: number[][], turns: Turn[], signal?: Interruption): Promise<ArrayLike<number>[]>;
  /** The whole words that it has a token for, where that says what it was taught. */
  words(): string[];
  unload(): void;
}
