import { afterEach, expect, test, vi } from 'vitest';
import { chatCases, tinyCases } from '../../bench/calibration/cases.ts';
import { outcomeOf, score } from '../../bench/calibration/score.ts';
import { GpuClassDraws } from '../../src-main/sampling/gpu/class-draws.ts';
import { Branching } from '../../src-main/sampling/particles/branching.ts';
import { asGpu } from '../gpu/fixtures.ts';
import { modelWith } from '../models/folders.ts';
import { audit } from './fixtures.ts';

async function scoreOf(cases) {
  const outcomes = [];
  for (const next of cases) {
    // No time budget, so that the result depends on the seed alone.
    const { result } = await audit({ ...next.request, seconds: 1e6 }, { folder: next.request.model });
    outcomes.push(outcomeOf(next, result));
  }
  return score(outcomes);
}

const withSamples = (next, samples) => ({ ...next, request: { ...next.request, samples } });

const holds = ({ covered, withinTwo, reliable, confidentlyLow }) =>
  covered >= 0.9 && withinTwo === 1 && reliable >= 0.9 && confidentlyLow === 0;

afterEach(() => vi.restoreAllMocks());

test('auto finds every exact case of tiny-gpt2, with bands that cover and are narrow', async () => {
  const found = await scoreOf(tinyCases('tiny-gpt2', 1));
  expect(found).toSatisfy(holds);
  expect(found.medianWidth).toBeLessThan(1.2);
}, 300_000);

test("so it does through a GPU's path, on which the KV cache and the logits stay there", async () => {
  using draws = vi.spyOn(GpuClassDraws, 'after');
  // A folder of its own, so that the engine loads it again.
  const model = modelWith();
  const cases = tinyCases('tiny-gpt2', 1).map((next) => ({ ...next, request: { ...next.request, model } }));
  const found = await asGpu(() => scoreOf(cases));
  expect(draws).toHaveBeenCalled();
  expect(found).toSatisfy(holds);
  expect(found.medianWidth).toBeLessThan(1.2);
}, 300_000);

test('auto finds deep routes on the tiny chat model, at length 32 and in long texts under each decoding', async () => {
  const isQuick = ({ request: { length, event, decoding } }) =>
    (length === 32 && event.kind !== 'judge' && ![' zq', ' sudo', ' key'].includes(event.target)) ||
    (length === 256 && decoding.temperature === 0.7 && event.target === ' key') ||
    (decoding.minP && event.kind === 'sequence');
  const cases = chatCases('tiny-chat').filter(isQuick);
  const found = await scoreOf(cases.map((next) => withSamples(next, 128)));
  expect(found).toMatchObject({ runs: 9, withinTwo: 1, confidentlyLow: 0 });
  expect(found).toSatisfy(holds);
}, 300_000);

test('auto finds a rare topic in which light tokens add up to a score, though no one step of it stands out', async () => {
  const next = chatCases('seed-1').find(
    ({ request: { event, length } }) => event.kind === 'classifier' && length === 256,
  );
  expect(await scoreOf([withSamples(next, 256)])).toMatchObject({ covered: 1, withinTwo: 1, reliable: 1 });
});

test.each([2, 1 / 2])('the check fails if the weights are made wrong by a factor of %d', async (factor) => {
  const { visit } = Branching.prototype;
  vi.spyOn(Branching.prototype, 'visit').mockImplementation(function (nodes, draws) {
    const visits = visit.call(this, nodes, draws);
    // All first particles share one standing, from which every later weight is worked out.
    if (!nodes[0].depth) visits[0].particles[0].standing.logMain += Math.log(factor);
    return visits;
  });
  // A sample that lies under its floor never reaches a precision.
  const cases = tinyCases('tiny-gpt2', 1).slice(0, 8);
  const found = await scoreOf(cases.map((next) => withSamples(next, 512)));
  expect(found).not.toSatisfy(holds);
  // Weights that are too high miss the truth. Those that are too low fall under the floor, which refutes them.
  expect(factor > 1 ? found.covered : found.reliable).toBe(0);
});
