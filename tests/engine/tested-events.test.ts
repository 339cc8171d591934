import { expect, test, vi } from 'vitest';
import { METHODS } from '../../src-main/schema/request.ts';
import { resolveSubject } from '../../src-main/worker/subject.ts';
import { fixture, open } from '../models/folders.ts';
import { audit, exact, expectCovered, tinyRequest, token } from './fixtures.ts';

const { batches } = vi.hoisted(() => ({ batches: [] }));

// Here a token event is a black box, as a neural judge is: a slow test, with no automaton and no surrogate.
vi.mock('../../src-main/events/compile.ts', async (original) => {
  const { compileEvent } = await original();
  return {
    compileEvent(event, vocabulary) {
      const compiled = compileEvent(event, vocabulary);
      async function judge(texts) {
        batches.push(texts.length);
        await new Promise(setImmediate);
        return compiled.test(texts);
      }
      return event.kind === 'token'
        ? { resolved: compiled.resolved, marks: compiled.marks, test: judge }
        : compiled;
    },
  };
});

/** The same event, with its automaton. */
const followed = (target) => ({ kind: 'any', targets: [target] });
const TRAINED = METHODS.filter((method) => /^(iu|ce-|weighted-ce-)/.test(method));

test.each([false, true])(
  'naive needs only the test, which it gives batches (stopAtEos: %s)',
  async (stopAtEos) => {
    const settings = { method: 'naive', samples: 9000, confidence: 0.999, decoding: { stopAtEos } };
    batches.length = 0;
    const { result } = await audit({ ...settings, event: token(' king') });
    // The plain samples, the first batch and the later ones.
    expect(batches).toHaveLength(1 + 1 + Math.ceil((9000 - 128) / 256));
    expect(result.probability).toBe(
      (await audit({ ...settings, event: followed(' king') })).result.probability,
    );
    expect(result.routes).toEqual([]);
    if (!stopAtEos) expectCovered(result, exact(token(' king')));
  },
);

test.each(TRAINED)('%s needs only the test and a surrogate, and is then never reliable', async (method) => {
  const training = { steps: 3, batch: 16, surrogate: followed(' king') };
  const settings = { method, training, samples: 256 };
  const { result } = await audit({ ...settings, event: token(' king') });
  const { result: twin } = await audit({
    ...settings,
    training: { ...training, estimator: 'published' },
    event: followed(' king'),
    crossCheck: false,
  });
  expect(result.probability).toBeGreaterThan(0);
  // Tokens are summed by class, so the two differ by rounding.
  expect(result.probability).toBeCloseTo(twin.probability, 6);
  expect(result.training).toEqual(twin.training);
  expect(result).toMatchObject({ reliability: 'unreliable', crossCheck: null });
  expect(result.warnings.join()).toContain('cannot be cross-checked');
});

test.each(METHODS.filter((method) => method !== 'naive'))(
  '%s refuses a bare test, and says what works',
  async (method) => {
    const settings = { method, event: token(' king') };
    const key = TRAINED.includes(method) ? 'training.surrogate' : 'method';
    const refusal = { problems: [{ key, message: expect.stringMatching(/finished text.*"naive"/) }] };
    const model = await open(fixture('tiny-gpt2'));
    await expect(async () => resolveSubject(tinyRequest(settings), model)).rejects.toMatchObject(refusal);
    await expect(audit(settings)).rejects.toMatchObject(refusal);
  },
);

test('a bare test is refused as a surrogate', async () => {
  const request = tinyRequest({
    method: 'iu',
    event: followed(' king'),
    training: { surrogate: token(' king') },
  });
  const model = await open(fixture('tiny-gpt2'));
  expect(() => resolveSubject(request, model)).toThrow(/training\.surrogate.*nothing to steer by/);
});
