import type { Training } from '../../audit/request.ts';
import { assertFinite } from '../rollouts/decoding.ts';
import { addon } from '../runtime/addon.ts';

export class AdamW {
  readonly #weights: Float32Array;
  readonly #settings: Training;
  readonly #mean: Float32Array;
  readonly #square: Float32Array;
  #steps = 0;

  constructor(weights: Float32Array, settings: Training) {
    this.#weights = weights;
    this.#settings = settings;
    this.#mean = new Float32Array(weights.length);
    this.#square = new Float32Array(weights.length);
  }

  step(gradient: Float32Array): void {
    const { clip = Infinity, ...settings } = this.#settings;
    const state = { weights: this.#weights, mean: this.#mean, square: this.#square, step: ++this.#steps };
    assertFinite([addon.adamW({ ...settings, ...state, clip, gradient })], 'The gradient');
  }
}
