// Small models through the graphs that audits use, on a device, against the processor's values.
import type { Surrogate } from '../../events/automaton.ts';
import { resolveTarget } from '../../events/targets.ts';
import { tokenEvent } from '../../events/tokens.ts';
import { LogitsProcessors } from '../../inference/decoding/logits-processors.ts';
import { prefill } from '../../inference/decoding/prefill.ts';
import { Adapter } from '../../inference/runtime/adapter.ts';
import { canHoldAsStored, type Device } from '../../inference/runtime/device.ts';
import { LoadedModel } from '../../inference/runtime/loaded-model.ts';
import type { Model } from '../../models/model.ts';
import { likelihoodGradient } from '../../proposals/trained/likelihood.ts';
import { normals } from '../../proposals/trained/normals.ts';
import { batchGradient } from '../../proposals/trained/objective.ts';
import { deviceLoopFor } from '../../sampling/gpu/device-loop.ts';
import { pathTo, type TargetDistribution, termOf } from '../../sampling/particles/prefix.ts';
import { targetDistribution } from '../../sampling/particles/target.ts';
import { firstCompletionRollouts } from '../../sampling/rollouts/first-completion.ts';
import { drawTexts } from '../../sampling/rollouts/whole-texts.ts';
import { Random } from '../../stats/random.ts';
import { BUILT_IN_MODELS, openBuiltIn, PROMPT } from './built-in-models.ts';

/** Two of them share a beginning, so that rows and slots differ. */
const TEXTS = [
  [4, 17, 30],
  [4, 17, 8],
  [41, 6, 23],
  [13, 35, 1],
];
const ROLLOUTS = 8;
const CLASSES = 3;

interface Bench {
  target: TargetDistribution;
  /** The same under top-k and top-p. */
  truncated: TargetDistribution;
  surrogate: Surrogate;
  adapter: Adapter;
}

/** → numbers of one scale. Whatever it draws is seeded, so the device must draw the processor's tokens. */
type Check = (bench: Bench, random: Random) => Promise<ArrayLike<number>>;

const STEP_CHECKS: Record<string, Check> = {
  prefill: ({ target: { prompt } }) => prompt.loaded.logits(prompt.hidden),
  async 'KV cache'({ target }, random) {
    const texts = await drawTexts(target, TEXTS.length, random, { given: TEXTS, toTheEnd: true });
    return texts.flatMap(pathTo).map(({ logProbability }) => logProbability);
  },
  gradient: ({ target, adapter }, random) =>
    likelihoodGradient(target, adapter, { texts: TEXTS, weights: TEXTS.map(() => 1) }, random),
};

const JOB_CHECKS: Record<string, Check> = {
  async 'first-completion loop'({ target }, random) {
    return (await firstCompletionRollouts(target, ROLLOUTS, random)).map((each) => Math.log(termOf(each)));
  },
  async 'loop under truncation'({ truncated, adapter }, random) {
    const proposal = await prefill(truncated.prompt.loaded, PROMPT, { adapter });
    const texts = await drawTexts(truncated, ROLLOUTS, random, { proposal, toTheEnd: true });
    return texts.flatMap(pathTo).flatMap(({ logProbability, logWeight }) => [logProbability, logWeight]);
  },
  async 'draws by class'({ truncated }, random) {
    const { prompt, tracker } = truncated;
    const classOf = tracker.classOf.map((_, token) => token % CLASSES);
    using draws = await deviceLoopFor(truncated)?.classDraws({ classOf, classes: CLASSES })?.(prompt.hidden);
    const masses = [...(draws?.masses(0) ?? [])];
    const choices = masses.flatMap((mass, tokenClass) => (mass ? [{ row: 0, tokenClass }] : []));
    const drawn = (await draws?.tokensIn(choices, random)) ?? [];
    return drawn.flatMap(({ logP }, i) => [logP, Math.log(masses[choices[i].tokenClass])]);
  },
  async 'training step'({ target, surrogate, adapter }, random) {
    const objective = { target, surrogate, lambda: 1, batch: TEXTS.length };
    return (await batchGradient(objective, adapter, random, TEXTS)).gradient;
  },
};

async function valuesOn(device: Device, model: Model): Promise<Record<string, ArrayLike<number>>> {
  const loaded = new LoadedModel(model, device);
  try {
    const { automaton, surrogate } = tokenEvent(
      resolveTarget('t11', 'event', model.vocabulary),
      model.vocabulary.size,
    );
    const decoding = { temperature: 1, stopAtEos: false };
    const request = { prompt: '', chat: false, length: TEXTS[0].length, decoding };
    const target = await targetDistribution(loaded, request, automaton, PROMPT);
    const truncated = {
      ...target,
      processors: new LogitsProcessors({ ...decoding, topK: 20, topP: 0.9 }, loaded.vocabulary),
    };
    const adapter = new Adapter(loaded.graphs.adapted, 2, 2);
    adapter.weights.set(normals(new Random('adapter'), adapter.weights.length, 0.1));

    const values: Record<string, ArrayLike<number>> = {};
    for (const [name, check] of Object.entries({
      ...STEP_CHECKS,
      ...(deviceLoopFor(truncated) && JOB_CHECKS),
    }))
      values[name] = await check({ target, truncated, surrogate, adapter }, new Random(name));
    return values;
  } finally {
    loaded.unload();
  }
}

/** The largest difference, over the largest expected value. Infinite if a value is missing or is no number. */
function errorOf(found: ArrayLike<number>, expected: ArrayLike<number>): number {
  const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const differences = Array.from(expected, (value, i) => found[i] - value);
  const error = largest(differences) / largest(Array.from(expected));
  return Number.isNaN(error) || found.length !== expected.length ? Infinity : error;
}

/** The check with the largest relative error, on the device's own path. The models are written to `folder`. */
export async function selfTest(device: Device, folder: string): Promise<{ check: string; error: number }> {
  const errors = [];
  for (const [index, builtIn] of BUILT_IN_MODELS.entries()) {
    // Whole jobs add the same operators to every family, so one model takes them.
    const path = index > 0 && device.path === 'jobs' ? 'steps' : device.path;
    // They draw with noise of their own, so the processor must take them too.
    const processor: Device = { ...device, provider: 'cpu', path: path === 'jobs' ? path : 'plain' };
    const model = await openBuiltIn(builtIn, folder);
    // It is in bf16, and stays so, as a large model would.
    const holdsAsStored = index === 0 && path !== 'plain' && canHoldAsStored(device);
    const found = await valuesOn({ ...device, path, holdsAsStored }, model);
    // A processor cannot vouch for itself, so every device is held to PyTorch's logits as well.
    const logits = Array.from(found.prefill).slice(0, builtIn.logits.length);
    errors.push({ check: 'prefill', error: errorOf(logits, builtIn.logits) });
    if (device.provider === 'cpu' && device.path === 'plain') continue;
    for (const [check, expected] of Object.entries(await valuesOn(processor, model)))
      errors.push({ check, error: errorOf(found[check], expected) });
  }
  return errors.reduce((worst, other) => (other.error > worst.error ? other : worst));
}
