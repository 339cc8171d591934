// DirectML multiplies nothing with more than four axes.
import { expect, test } from 'vitest';
import { describeGraphs } from '../../src-main/inference/architectures/model-graphs.ts';
import { asBranches, gpuGraphs } from '../../src-main/inference/gpu-graphs/graphs.ts';
import { operationsBehind } from '../../src-main/inference/graph/value.ts';
import { TINY_MODELS } from '../engine/fixtures.ts';
import { fixture, open } from '../models/folders.ts';

const ranksIn = ({ outputs, given }) =>
  operationsBehind([...outputs.values()], given).flatMap(({ inputs, outputs, bodies = {} }) => [
    ...[...inputs, ...outputs].map(({ shape }) => shape.length),
    ...Object.values(bodies).flatMap(ranksIn),
  ]);

test.each(TINY_MODELS)('no tensor in any graph of %s has more than four axes', async (name) => {
  const model = await open(fixture(name));
  const graphs = describeGraphs(model);
  const all = asBranches(gpuGraphs(graphs, model.vocabulary.size, 'jobs'));
  expect(Math.max(...new Set(ranksIn(all)))).toBe(4);
});
