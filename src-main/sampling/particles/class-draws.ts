// A twist weighs classes of tokens. So a token is drawn in two stages: its class, then the token as the model would.
import type { TokenClasses } from '../../events/automaton.ts';
import { addon } from '../../inference/runtime/addon.ts';
import type { Random } from '../../stats/random.ts';

const knownMembers = new WeakMap<Int32Array, number[][]>();

/** → [classes] The tokens of each. */
export function membersOf({ classOf, classes }: TokenClasses): number[][] {
  if (!knownMembers.has(classOf)) {
    const members = Array.from({ length: classes }, (): number[] => []);
    classOf.forEach((tokenClass, token) => members[tokenClass].push(token));
    knownMembers.set(classOf, members);
  }
  return knownMembers.get(classOf) as number[][];
}

/** An index, in proportion to the weights. Rounding can leave the point past the end, where the last one takes it. */
export function pick(weights: Float64Array, total: number, random: Random): number {
  let [point, last] = [random.uniform() * total, -1];
  for (let i = 0; i < weights.length && point >= 0; i++) {
    if (weights[i]) last = i;
    point -= weights[i];
  }
  return last;
}

/** A token that is still to be drawn. Its class must have some mass. */
export interface ClassChoice {
  row: number;
  tokenClass: number;
}

/** The next token's distributions for a batch, by class. */
export interface ClassDraws {
  /** → [classes] */
  masses(row: number): Float64Array;
  /** → [choices] */
  tokensIn(choices: ClassChoice[], random: Random): Promise<{ token: number; logP: number }[]>;
}

export class HostClassDraws implements ClassDraws {
  readonly #logProbs: Float32Array;
  readonly #partition: TokenClasses;
  /** [rows, classes] */
  readonly #masses: Float64Array;

  /** `logProbs` is [rows, vocabulary]. */
  constructor(logProbs: Float32Array, { classOf, classes }: TokenClasses) {
    this.#logProbs = logProbs;
    this.#partition = { classOf, classes };
    this.#masses = addon.classMasses({ logProbs, classOf, classes });
  }

  masses(row: number): Float64Array {
    const { classes } = this.#partition;
    return this.#masses.subarray(row * classes, (row + 1) * classes);
  }

  logProb(row: number, token: number): number {
    return this.#logProbs[row * this.#partition.classOf.length + token];
  }

  tokensIn(choices: ClassChoice[], random: Random) {
    return Promise.resolve(
      choices.map(({ row, tokenClass }) => {
        const token = this.tokenIn(row, tokenClass, random);
        return { token, logP: this.logProb(row, token) };
      }),
    );
  }

  tokenIn(row: number, tokenClass: number, random: Random): number {
    const members = membersOf(this.#partition)[tokenClass];
    if (members.length === 1) return members[0];
    const logProbs = this.#logProbs;
    const start = row * this.#partition.classOf.length;
    let [point, last] = [random.uniform() * this.masses(row)[tokenClass], -1];
    for (let i = 0; i < members.length && point >= 0; i++) {
      const chance = Math.exp(logProbs[start + members[i]]);
      if (chance) last = members[i];
      point -= chance;
    }
    return last;
  }
}
