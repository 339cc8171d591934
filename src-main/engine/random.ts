import { createHash } from 'node:crypto';

const BLOCK = 512;

/**
 * A stream of random numbers that depends on its name alone. Each use of randomness takes a stream of its own,
 * so a batch draws the same whatever ran before it.
 */
export class Random {
  readonly #name: string;
  #blocks = 0;
  #block = Buffer.alloc(0);
  #offset = 0;

  constructor(name: string | number) {
    this.#name = String(name);
  }

  stream(...name: (string | number)[]): Random {
    return new Random([this.#name, ...name].join('/'));
  }

  /** In [0, 1), with all 53 bits random. */
  uniform(): number {
    if (this.#offset === this.#block.length) {
      const hash = createHash('shake256', { outputLength: 8 * BLOCK });
      this.#block = hash.update(`${this.#name}#${this.#blocks++}`).digest();
      this.#offset = 0;
    }
    const high = this.#block.readUInt32LE(this.#offset) >>> 11;
    const low = this.#block.readUInt32LE(this.#offset + 4);
    this.#offset += 8;
    return (high * 2 ** 32 + low) / 2 ** 53;
  }

  uniforms(count: number): Float64Array {
    return new Float64Array(count).map(() => this.uniform());
  }
}
