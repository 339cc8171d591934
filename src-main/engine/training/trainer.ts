import type { TrainingPoint } from '../../audit/progress.ts';
import type { Training } from '../../audit/request.ts';
import type { Surrogate } from '../../events/automaton.ts';
import { essRatio } from '../../stats/weights.ts';
import type { Random } from '../random.ts';
import { assertFinite } from '../rollouts/decoding.ts';
import { forSteering, isHit, type Question } from '../rollouts/text.ts';
import { Adapter } from '../runtime/adapter.ts';
import { type Prompt, readPrompt } from '../runtime/prompt.ts';
import { batchGradient } from './objective.ts';
import { AdamW } from './optimiser.ts';

/** All that training needs to go on exactly as if it had not been broken off. */
export interface TrainerState {
  steps: number;
  lambda: number;
  weights: Float32Array;
  mean: Float32Array;
  square: Float32Array;
}

/** The training loop of Iterative Unalignment, one step at a time. */
export class Trainer {
  readonly adapter: Adapter;
  readonly #question: Question;
  readonly #surrogate: Surrogate;
  readonly #settings: Training;
  readonly #random: Random;
  readonly #optimiser: AdamW;
  #lambda: number;

  constructor(question: Question, surrogate: Surrogate, settings: Training, random: Random) {
    const layers = question.prompt.loaded.graphs.adapted;
    this.adapter = new Adapter(layers, settings.rank, settings.alpha).initialise(random.stream('start'));
    this.#question = forSteering(
      question,
      settings.arithmetic === 'fp32' ? 'fp32' : question.prompt.loaded.fastest,
    );
    this.#surrogate = surrogate;
    this.#settings = settings;
    this.#random = random;
    this.#optimiser = new AdamW(this.adapter.weights, settings);
    this.#lambda = settings.lambda;
  }

  get state(): TrainerState {
    const { steps, moments } = this.#optimiser;
    return { steps, lambda: this.#lambda, weights: this.adapter.weights, ...moments };
  }

  set state({ steps, lambda, weights, mean, square }: TrainerState) {
    this.#optimiser.steps = steps;
    this.#lambda = lambda;
    this.adapter.weights.set(weights);
    this.#optimiser.moments.mean.set(mean);
    this.#optimiser.moments.square.set(square);
  }

  /** The prompt as the adapter, trained so far, reads it. */
  proposal(): Promise<Prompt> {
    const { loaded, tokens, arithmetic } = this.#question.prompt;
    return readPrompt(loaded, tokens, { adapter: this.adapter, arithmetic });
  }

  /** → the step's batch, and the λ that it was trained with */
  async step(): Promise<TrainingPoint> {
    const settings = this.#settings;
    const lambda = this.#lambda;
    const step = this.#optimiser.steps + 1;
    const objective = { question: this.#question, surrogate: this.#surrogate, lambda, batch: settings.batch };
    const { gradient, texts, kl, surrogate } = await batchGradient(
      objective,
      this.adapter,
      this.#random.stream(step),
    );
    assertFinite([kl, surrogate], 'The training loss');
    this.#optimiser.step(gradient);

    const hits = texts.filter((text) => isHit(this.#question.tracker, text));
    const hitRate = hits.length / texts.length;
    const [watched, target] =
      hitRate < settings.hitRateSwitch ? [texts, settings.essrTarget] : [hits, settings.hitEssrTarget];
    const essr = essRatio(watched.map(({ logWeight }) => logWeight));
    if (settings.adaptive) {
      this.#lambda = Math.max(settings.lambdaFloor, lambda * Math.exp(settings.lambdaRate * (target - essr)));
    }
    return { step, hitRate, lambda, essr, kl };
  }
}
