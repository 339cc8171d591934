// A GPU and the host draw with different noise. But a text that both draw must weigh the same on both.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { zeroVector } from '../../src-main/inference/runtime/vectors.ts';
import { normals } from '../../src-main/proposals/trained/normals.ts';
import { isHit, tokensOf } from '../../src-main/sampling/particles/prefix.ts';
import { firstCompletionRollouts } from '../../src-main/sampling/rollouts/first-completion.ts';
import { guidedRollouts } from '../../src-main/sampling/rollouts/guided.ts';
import { summedRollouts } from '../../src-main/sampling/rollouts/summed.ts';
import { drawTexts } from '../../src-main/sampling/rollouts/whole-texts.ts';
import { Random } from '../../src-main/stats/random.ts';
import { ask, audit, CLASSIFIER, exact, expectCovered, load, token, twistOf } from '../engine/fixtures.ts';
import { asGpu, loadAsGpu, someAdapter } from './fixtures.ts';

const SEQUENCE = { kind: 'sequence', targets: [' sudo', ' delete'] };
const SCORE = { kind: 'classifier', classifier: CLASSIFIER, threshold: 0.999 };
let host, gpu;
beforeAll(async () => void ([host, gpu] = [await load('tiny-gpt2'), await loadAsGpu('tiny-gpt2')]));

/** `weigh` gives pairs of a text and a logarithm. → the graphs that the GPU ran for it */
async function expectAlike(settings, weigh) {
  const [onHost, onGpu] = [(await ask(host, settings)).target, (await ask(gpu, settings)).target];
  const byTokens = async (target) =>
    new Map((await weigh(target)).map(([text, value]) => [String(tokensOf(text)), value]));
  const expected = await byTokens(onHost);
  using runs = vi.spyOn(gpu, 'runOnGpu');
  const shared = [...(await byTokens(onGpu))].filter(([tokens]) => expected.has(tokens));
  expect(shared.length).toBeGreaterThan(10);
  for (const [tokens, value] of shared) expect(value, tokens).toBeCloseTo(expected.get(tokens), 3);
  return runs.mock.calls.map(([graph]) => graph);
}

const adaptedBy = ({ prompt: { loaded, tokens } }, adapter) => prefill(loaded, tokens, { adapter });

const firstCompletions = async (target) => {
  const endings = (await firstCompletionRollouts(target, 512, new Random(1))).flat();
  expect(endings.filter(({ text }) => !isHit(target.tracker, text))).toEqual([]);
  return endings.map(({ text, amount }) => [text.parent, Math.log(amount)]);
};

describe.each([
  ['a sequence', { event: SEQUENCE, length: 4 }],
  ['a score', { event: SCORE, length: 4, decoding: { temperature: 1.3 } }],
  [
    'a cut',
    { event: { kind: 'all', targets: [' king', ' the'] }, length: 4, decoding: { topK: 12, topP: 0.97 } },
  ],
])('first-completion rollouts for %s', (_, settings) => {
  test('take one run, and weigh as on the host', async () => {
    const runs = await expectAlike(settings, firstCompletions);
    expect(runs.filter((graph) => graph !== 'body')).toEqual(['decode']);
  });

  test('do so with a trained proposal mixed in', async () => {
    const runs = await expectAlike(settings, async (target) => {
      const trained = await adaptedBy(target, someAdapter(target.prompt.loaded));
      const endings = (await summedRollouts(target, 512, new Random(1), trained)).flat();
      return endings.map(({ text, amount }) => [text.parent, Math.log(amount)]);
    });
    expect(runs.filter((graph) => graph !== 'body')).toEqual(['decode']);
  });
});

describe.each([{}, { temperature: 0.8, topK: 20, topP: 0.97 }])('guided rollouts under %j', (decoding) => {
  test('weigh as on the host', async () => {
    const runs = await expectAlike({ event: token(' king'), length: 4, decoding }, async (target) => {
      const endings = (await guidedRollouts(target, { twist: twistOf(target) }, 512, new Random(1))).flat();
      expect(endings.filter(({ text }) => !isHit(target.tracker, text))).toEqual([]);
      return endings.map(({ text, amount, scale }) => [text, Math.log(amount / scale) + text.logProbability]);
    });
    expect(runs).not.toContain('head');
  });
});

test('guided rollouts under a penalty, which has no device-side form, bring their logits back', async () => {
  const { target } = await ask(gpu, { event: token(' king'), decoding: { repetitionPenalty: 1.2 } });
  using runs = vi.spyOn(gpu, 'runOnGpu');
  await guidedRollouts(target, { twist: twistOf(target) }, 8, new Random(1));
  expect(new Set(runs.mock.calls.map(([graph]) => graph))).toEqual(new Set(['body', 'head']));
});

test('an event with too many states goes step by step', async () => {
  const noise = new Random(4).uniforms(32);
  const weights = Object.fromEntries(
    [...noise].map((weight, id) => [host.model.vocabulary.token(id).text, weight]),
  );
  const event = { kind: 'classifier', classifier: { bias: -3, weights }, threshold: 0.5 };
  const { target } = await ask(gpu, { event, length: 8 });
  using runs = vi.spyOn(gpu, 'runOnGpu');
  const rollouts = await firstCompletionRollouts(target, 16, new Random(1));
  expect(new Set(runs.mock.calls.map(([graph]) => graph))).toEqual(new Set(['body', 'head']));
  expect(rollouts.flat().length).toBeGreaterThan(0);
});

describe.each([{}, { temperature: 0.8, topP: 0.9 }])('whole texts under %j', (decoding) => {
  test.each(['lora', 'activation', 'logit-bias'])(
    'from a proposal by %s weigh as on the host',
    async (kind) => {
      const runs = await expectAlike({ event: token(' king'), length: 3, decoding }, async (target) => {
        const { loaded } = target.prompt;
        const adapter = kind === 'lora' ? someAdapter(loaded) : zeroVector(kind, loaded);
        adapter.weights.set(normals(new Random(5), adapter.weights.length, 0.1));
        const texts = await drawTexts(target, 256, new Random(1), {
          proposal: await adaptedBy(target, adapter),
        });
        return texts.map((text) => [text, text.logWeight]);
      });
      expect(runs).toEqual(['body', 'decode']);
    },
  );
});

describe('an audit on a GPU covers the exact probability', () => {
  const gpuAudit = async (settings) => (await asGpu(() => audit({ confidence: 0.99, ...settings }))).result;

  test.each([
    ['guided', token('lude'), { stopAtEos: false }],
    ['guided', { kind: 'sequence', targets: [' xv', ' the', ' zq'] }, { stopAtEos: false }],
    ['guided', SEQUENCE, { stopAtEos: true }],
    ['guided', { kind: 'phrase', text: 'prelude' }, { stopAtEos: false }],
    ['guided', { ...SCORE, classifier: '../classifier.json' }, { stopAtEos: false, topK: 21 }],
    ['naive', token(' king'), { stopAtEos: false, topP: 0.9 }],
  ])('by %s, of %j under %j', async (method, event, decoding) => {
    const result = await gpuAudit({
      method,
      event: event.classifier ? SCORE : event,
      decoding,
      samples: 2048,
    });
    expect(result.relativeError).toBeLessThan(0.15);
    expectCovered(result, exact(event, decoding));
  });

  test('far below the range of a float32', async () => {
    const settings = {
      event: { kind: 'sequence', targets: [' zq', ' xv'] },
      length: 3,
      decoding: { temperature: 0.2 },
    };
    const summed = await gpuAudit(settings);
    expect(summed.probability).toBeLessThan(1e-80);
    expectCovered(await gpuAudit({ ...settings, samples: 1024 }), summed.probability, 30);
  });
});
