// The cross-entropy method, which needs no gradient. Each candidate θ + ε, with ε ~ N(0, σ²), proposes one rollout,
// and θ ← θ + smoothing · (the mean of the elites' ε).
import { addon } from '../../inference/runtime/addon.ts';
import { evenParts, slotsFor } from '../../inference/runtime/batch-size.ts';
import { release } from '../../inference/runtime/memory.ts';
import { type VectorKind, zeroVector } from '../../inference/runtime/vectors.ts';
import { hitsAmong, type PrefixNode } from '../../sampling/particles/prefix.ts';
import { drawOneEach } from '../../sampling/rollouts/candidates.ts';
import type { TrainingPoint } from '../../schema/progress.ts';
import { METHOD_DEFAULTS, PUBLISHED_SIGMAS, type Training } from '../../schema/training-settings.ts';
import type { Random } from '../../stats/random.ts';
import { elitesOf, pointOf } from './elites.ts';
import { CountingLearner, type Learner } from './learner.ts';
import { normals } from './normals.ts';
import { SurrogateSums } from './surrogate-sums.ts';
import type { TrainingTarget } from './training-target.ts';

/** After so many steps, the search stops when the ESSr of enough hits is low several times running. */
const STOP = { after: 10, hits: 2, essr: 0.1, times: 2 };

interface Progress {
  steps: number;
  /** The latest steps, running, at which the hits' weights were that uneven. */
  unevenSteps: number;
}

/** Its adapter is the mean, θ. */
export class CrossEntropySearch extends CountingLearner<Progress> implements Learner {
  readonly #kind: VectorKind;
  readonly #trainingTarget: TrainingTarget;
  readonly #settings: Training;
  readonly #random: Random;

  constructor(kind: VectorKind, trainingTarget: TrainingTarget, settings: Training, random: Random) {
    super(zeroVector(kind, trainingTarget.target.prompt.loaded), { steps: 0, unevenSteps: 0 });
    this.#kind = kind;
    this.#trainingTarget = trainingTarget;
    this.#settings = settings;
    this.#random = random;
  }

  get stoppedAs() {
    return this.progress.unevenSteps >= STOP.times ? 'converged' : undefined;
  }

  async step(inTime: () => boolean): Promise<TrainingPoint | undefined> {
    const {
      batch,
      elite,
      sigma = PUBLISHED_SIGMAS[this.#kind],
      smoothing = METHOD_DEFAULTS.smoothing,
    } = this.#settings;
    const { target, surrogate } = this.#trainingTarget;
    const { weights: mean } = this.adapter;
    const step = this.progress.steps + 1;
    const random = this.#random.stream(step);
    // Drawn again for the elites: a whole batch of logit biases can be too large to keep.
    const offsetOf = (candidate: number) => normals(random.stream(candidate), mean.length, sigma);

    const sums = new SurrogateSums(target, surrogate);
    const texts: PrefixNode[] = [];
    for (const count of evenParts(batch, this.#candidatesAtOnce())) {
      if (!inTime()) return undefined;
      const vectors = Array.from({ length: count }, (_, i) => offsetOf(texts.length + i));
      for (const into of vectors) addon.addScaled({ into, values: mean, scale: 1 });
      const drawn = await drawOneEach(target, this.#kind, vectors, random, {
        observe: (position) => void sums.observe(position),
      });
      texts.push(...drawn);
      release(...vectors);
    }

    const elites = elitesOf(this.#trainingTarget, sums, texts, elite);
    for (const candidate of elites)
      addon.addScaled({ into: mean, values: offsetOf(candidate), scale: smoothing / elites.length });

    const hits = await hitsAmong(target, texts);
    const point = pointOf(step, texts, hits);
    const isUneven = step > STOP.after && hits.length >= STOP.hits && point.essr < STOP.essr;
    this.progress = { steps: step, unevenSteps: isUneven ? this.progress.unevenSteps + 1 : 0 };
    return point;
  }

  /** Each steering vector has its own cache of the prompt. */
  #candidatesAtOnce(): number {
    const { prompt, tracker } = this.#trainingTarget.target;
    const cached = tracker.length + (this.#kind === 'activation' ? prompt.tokens.length : 0);
    return slotsFor(prompt.loaded, cached, 'training');
  }
}
