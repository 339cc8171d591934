import { expect, test } from 'vitest';
import { LogitsProcessors } from '../../src-main/inference/decoding/logits-processors.ts';
import { logSoftmax, truncated } from '../../src-main/inference/gpu-graphs/decoding.ts';
import { draw, treeOver } from '../../src-main/inference/gpu-graphs/draw.ts';
import { NONE } from '../../src-main/inference/gpu-graphs/logs.ts';
import { input } from '../../src-main/inference/graph/value.ts';
import { Session, tensor } from '../../src-main/inference/runtime/session.ts';
import { normals } from '../../src-main/proposals/trained/normals.ts';
import { gumbel } from '../../src-main/sampling/gpu/noise.ts';
import { processorFeeds } from '../../src-main/sampling/gpu/device-loop.ts';
import { Random } from '../../src-main/stats/random.ts';
import { openDevice } from '../../src-main/worker/devices/open.ts';

const VOCABULARY = 601;
const DRAWS = 8000;
const { levels, branches } = treeOver(VOCABULARY);
const sessionFor = async (outputs) =>
  Session.create({ outputs: new Map(Object.entries(outputs)) }, await openDevice());

/** `uniforms` is [DRAWS, levels, branches]. → how often each token was drawn */
async function counts(chances, uniforms) {
  const session = await sessionFor({
    tokens: draw(input('weights', [null, VOCABULARY]), input('noise', [null, null]), VOCABULARY),
  });
  const row = Float32Array.from({ length: VOCABULARY }, (_, token) =>
    chances[token] ? Math.log(chances[token]) : NONE,
  );
  const weights = new Float32Array(DRAWS * VOCABULARY);
  for (let i = 0; i < DRAWS; i++) weights.set(row, i * VOCABULARY);
  const { tokens } = await session.run({
    weights: tensor(weights, DRAWS, VOCABULARY),
    noise: tensor(Float32Array.from(uniforms, gumbel), DRAWS, levels * branches),
  });
  return new Map([...Map.groupBy(tokens, (token) => token)].map(([token, { length }]) => [token, length]));
}

const expectRate = (count, rate) =>
  expect(Math.abs(count - DRAWS * rate)).toBeLessThan(4 * Math.sqrt(DRAWS * rate));
const freshUniforms = () => new Random(1).uniforms(DRAWS * levels * branches);

test('tokens are drawn at their rates, and those with no weight never', async () => {
  const chances = { 0: 0.1, 1: 0.3, 10: 0.05, 89: 0.2, 333: 0.02, 600: 0.33 };
  const drawn = await counts(chances, freshUniforms());
  expect([...drawn.keys()].sort((a, b) => a - b)).toEqual(Object.keys(chances).map(Number));
  for (const [token, count] of drawn) expectRate(count, chances[token]);
});

test.each([0, 1, 2])(
  'a share of 1e-9 that parts from the likeliest token at level %i is drawn at that rate',
  async (level) => {
    // Its branch can win only with a uniform near 0. Drawing that one from the lowest 1e-7 makes it 1e7 times as common.
    const uniforms = freshUniforms();
    for (let i = 0; i < DRAWS; i++) uniforms[(i * levels + level) * branches + 1] *= 1e-7;
    const rare = branches ** (levels - 1 - level);
    expectRate((await counts({ 0: 1, [rare]: 1e-9 }, uniforms)).get(rare), 1e-2);
  },
);

test.each([
  { topK: 40 },
  { topP: 0.9 },
  { topP: 0.9999 },
  { topK: 40, topP: 0.8 },
  { topP: 1e-9 },
  { minP: 0.01 },
  { minP: 1 },
  { topK: 40, topP: 0.99, minP: 0.02 },
  { temperature: 0 },
  {},
])('%j keeps the tokens that the host keeps, ties included', async (decoding) => {
  const rows = 32;
  const logits = Float32Array.from(normals(new Random(2), rows * VOCABULARY, 3), (logit, i) =>
    i % (2 * VOCABULARY) < VOCABULARY ? logit - 100 : Math.round(logit),
  );
  const processors = new LogitsProcessors({ temperature: 0.7, ...decoding }, VOCABULARY);
  const { logProbs: expected } = processors.apply(logits.slice());

  const session = await sessionFor({
    found: truncated(logSoftmax(input('logits', [null, VOCABULARY])).logProbs).logProbs,
  });
  const { found } = await session.run({
    ...processorFeeds({ processors }),
    logits: tensor(logits, rows, VOCABULARY),
  });
  const agrees = (value, i) =>
    value === -Infinity ? found[i] < NONE / 2 : Math.abs(found[i] - value) < 2e-5;
  expect(expected.filter((value, i) => !agrees(value, i))).toHaveLength(0);
});
