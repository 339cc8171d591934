import { expect, test, vi } from 'vitest';
import { trafficOf } from '../../bench/traffic/count.ts';
import { prefill } from '../../src-main/inference/decoding/prefill.ts';
import { floatsPerEntry } from '../../src-main/inference/graph/attention.ts';
import { guidedRollouts } from '../../src-main/sampling/rollouts/guided.ts';
import { Random } from '../../src-main/stats/random.ts';
import { ask, token, twistOf } from '../engine/fixtures.ts';
import { loadAsGpu } from './fixtures.ts';

const ROLLOUTS = 32;

async function guided(promptLength, length) {
  const loaded = await loadAsGpu('tiny-gpt2');
  const asked = (await ask(loaded, { event: token(' zq'), length, decoding: { stopAtEos: false } })).target;
  const target = { ...asked, prompt: await prefill(loaded, Array(promptLength).fill(5)) };
  const draw = () => guidedRollouts(target, { twist: twistOf(target) }, ROLLOUTS, new Random(1));
  // The prompt goes up once.
  await draw();
  using runs = vi.spyOn(loaded, 'runOnGpu');
  const traffic = await trafficOf(draw);
  const graphs = new Set(runs.mock.calls.map(([graph]) => graph));
  return { ...traffic, graphs, perToken: 4 * floatsPerEntry(loaded.graphs.kvTensors) };
}

test('guided rollouts bring back no logits, and take four runs a position', async () => {
  const { graphs, runs } = await guided(2, 12);
  expect(graphs).toEqual(new Set(['body', 'classMasses', 'classDraws']));
  expect(runs).toBeLessThanOrEqual(4 * 12);
});

test("neither the prompt's keys and values nor the texts' are sent up at a step", async () => {
  const [short, longPrompt, longTexts] = [await guided(2, 4), await guided(20, 4), await guided(2, 28)];
  expect(longPrompt.up - short.up).toBeLessThan(18 * short.perToken);
  // Sent at every step, a text's keys and values would come to twelve tokens' more for each token.
  const perToken = ({ up }, length) => up / length / ROLLOUTS;
  expect(perToken(longTexts, 28) - perToken(short, 4)).toBeLessThan(short.perToken);
});
