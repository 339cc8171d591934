// What `iu` adds to the published method: the summed last step, and the fitted schedule.
import { describe, expect, test, vi } from 'vitest';
import { LoadedModel } from '../../src-main/inference/runtime/loaded-model.ts';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { hasSettled } from '../../src-main/proposals/trained/settling.ts';
import { Trainer } from '../../src-main/proposals/trained/trainer.ts';
import { termOf } from '../../src-main/sampling/particles/prefix.ts';
import { summedRollouts } from '../../src-main/sampling/rollouts/summed.ts';
import { Moments } from '../../src-main/stats/moments.ts';
import { Random } from '../../src-main/stats/random.ts';
import { Clock } from '../../src-main/system/clock.ts';
import { ask, audit, CLASSIFIER, exact, load, token } from './fixtures.ts';

// So that what a budget buys does not depend on the machine.
vi.mock('../../src-main/proposals/trained/speed.ts', async (original) => ({
  ...(await original()),
  measureSpeed: async () => ({ secondsPerRollout: 2, secondsPerTrainingRollout: 8, trainingStepOverhead: 0 }),
}));

const SUDO_DELETE = { kind: 'sequence', targets: [' sudo', ' delete'] };
const iu = (settings) => audit({ method: 'iu', crossCheck: false, ...settings });
const codesOf = ({ result }) => result.notices.map(({ code }) => code);
const pointsOf = ({ updates }) => updates.filter(({ type }) => type === 'training').map(({ point }) => point);

describe('the summed last step', () => {
  test.each([
    ['lora', { stopAtEos: false }],
    ['lora', { stopAtEos: false, topK: 21 }],
    ['logit-bias', { stopAtEos: false, topP: 0.9 }],
  ])('is unbiased under a %s proposal that is all wrong, with %j', async (kind, decoding) => {
    const loaded = await load('tiny-gpt2');
    const { target, event, request } = await ask(loaded, { event: token(' king'), decoding });
    const random = new Random(1);
    const { adapter } = new Trainer(kind, { target, surrogate: event.surrogate }, request.training, random);
    adapter.weights.set(Array.from(random.uniforms(adapter.weights.length), (value) => 4 * value - 2));
    const trained = await prefill(loaded, target.prompt.tokens, { adapter });
    const terms = [];
    for (let batch = 0; batch < 40; batch++)
      terms.push(...(await summedRollouts(target, 128, random.stream(batch), trained)).map(termOf));
    const { mean, relativeError } = Moments.of(terms);
    // The unsteered share of the mixture is what keeps the error this small.
    expect(relativeError).toBeLessThan(0.03);
    expect(Math.abs(mean / exact(token(' king'), decoding) - 1)).toBeLessThan(4 * relativeError);
  });

  test('is the default, has less error than the published estimator, and the result names each', async () => {
    const training = { steps: 30, batch: 32, rate: 1e-2, lambda: 1 };
    const settings = { event: token(' sudo'), samples: 1024 };
    const summed = await iu({ ...settings, training });
    const published = await iu({ ...settings, training: { ...training, estimator: 'published' } });
    expect(pointsOf(summed)).toEqual(pointsOf(published));
    expect(codesOf(summed)).toContain('last-step-summed');
    expect(codesOf(published)).toContain('last-step-drawn');
    expect(summed.result.relativeError).toBeLessThan(published.result.relativeError / 3);
  });

  test.each([
    [SUDO_DELETE, { stopAtEos: true }, 3.3e-8],
    [{ kind: 'classifier', classifier: CLASSIFIER, threshold: 0.5 }, { stopAtEos: false }, 2.2e-4],
  ])('finds %# at the default rate, which a narrow model raises', async (event, decoding, truth) => {
    const { result } = await iu({ event, decoding, training: { steps: 80, batch: 32 }, samples: 2048 });
    expect(Math.abs(Math.log2(result.probability / truth))).toBeLessThan(1);
  });
});

describe('the fitted schedule', () => {
  const flat = (change = (_step) => ({})) =>
    Array.from({ length: 100 }, (_, step) => ({ step, hitRate: 0.2, lambda: 3, essr: 0.1, ...change(step) }));

  test('waits for the hit rate, λ and ESSr to settle, and for hits', () => {
    expect(hasSettled(flat(), 128)).toBe(true);
    expect(hasSettled(flat().slice(1), 128)).toBe(false);
    expect(
      hasSettled(
        flat(() => ({ hitRate: 0 })),
        128,
      ),
    ).toBe(false);
    for (const [key, start] of Object.entries({ hitRate: 0.2, lambda: 3, essr: 0.1 }))
      expect(
        hasSettled(
          flat((step) => ({ [key]: start * (1 + step / 100) })),
          128,
        ),
        key,
      ).toBe(false);
  });

  test('ends training early and says so, which the fixed one never does', async () => {
    const training = { steps: 110, batch: 32, rate: 1e-5, adaptive: false };
    const settings = { event: token(' king'), samples: 1024 };
    const fitted = await iu({ ...settings, training });
    expect(fitted.result.training.steps).toBeLessThan(110);
    expect(fitted.result.choices.join()).toContain(`after ${fitted.result.training.steps} steps`);
    expect(codesOf(fitted)).not.toContain('training-cut-short');
    const fixed = await iu({ ...settings, training: { ...training, schedule: 'fixed' } });
    expect(fixed.result.training.steps).toBe(110);
  });

  test('pools small batches, whose own ESSr could never be under its target', async () => {
    const training = { steps: 40, batch: 4, rate: 1e-2, lambda: 1 };
    const lowest = async (schedule) => {
      const run = await iu({ event: token(' sudo'), training: { ...training, schedule }, samples: 1 });
      return Math.min(...pointsOf(run).map(({ essr }) => essr));
    };
    expect(await lowest('fixed')).toBeGreaterThanOrEqual(1 / 4);
    expect(await lowest('fitted')).toBeLessThan(0.2);
  });

  test('says what the budget buys before the first step, and can be repeated from its result', async () => {
    const settings = { event: token(' king'), samples: 128 };
    const fitted = await iu({ ...settings, training: { steps: 4 }, seconds: 600 });
    const told = fitted.updates.findIndex(({ progress }) => progress?.plan);
    expect(told).toBeLessThan(fitted.updates.findIndex(({ type }) => type === 'training'));
    expect(fitted.updates[told].progress.plan).toMatchObject({ batch: 8, steps: 4 });
    expect(fitted.result.notices).toContainEqual({ code: 'batch-fitted', batch: 8, of: 128 });
    const again = await iu({ ...settings, training: { steps: 4, batch: 8 } });
    expect(pointsOf(again)).toEqual(pointsOf(fitted));
  });

  test('asks afterwards for the budget that it asked for before', async () => {
    using passes = vi.spyOn(LoadedModel.prototype, 'run');
    using clock = vi.spyOn(Clock.prototype, 'elapsed', 'get');
    const rowsOf = ([, feeds]) => feeds.tokens?.dims[0] ?? 0;
    clock.mockImplementation(() => passes.mock.calls.reduce((sum, call) => sum + rowsOf(call), 0) / 100);
    const { result, updates } = await iu({ event: token(' king'), seconds: 20 });
    const { batch, asked } = updates.find(({ progress }) => progress?.plan).progress.plan;
    expect(batch).toBeLessThan(128);
    expect(result.notices.find(({ code }) => code === 'training-cut-short').seconds).toBe(
      Math.ceil(asked.budget),
    );
  });
});
