// A step of the guided method in two runs, between which the distributions stay on the GPU: the masses of the twist's
// classes come down, and the classes that the host has chosen go up.
import type { ModelGraphs } from '../architectures/model-graphs.ts';
import { multiply, subtract } from '../graph/arithmetic.ts';
import { cast, less, pick } from '../graph/elements.ts';
import { gather } from '../graph/layout.ts';
import { type Graph, input, type Value } from '../graph/value.ts';
import { logSoftmax, truncated } from './decoding.ts';
import { draw, treeOver } from './draw.ts';
import { logSumsOf, onlyWhere } from './logs.ts';

/**
 * [rows, vocabulary] → [rows, classes], in logarithms. Each level sums a few members of a class, so that one large
 * class does not pad the rest.
 */
export function logMassesOf(logProbs: Value, vocabulary: number): Value {
  let sums = logProbs;
  for (let level = 0; level < treeOver(vocabulary).levels; level++)
    sums = logSumsOf(sums, input(`classes.level.${level}`, [null, null], 'int32'));
  return sums;
}

export function classMassesGraph({ logitsOf, width }: ModelGraphs, vocabulary: number): Graph {
  const { logProbs: untruncated, normalisers } = logSoftmax(logitsOf(input('hidden', [null, width])));
  const { logProbs } = truncated(untruncated);
  return {
    outputs: new Map(Object.entries({ logProbs, logMasses: logMassesOf(logProbs, vocabulary), normalisers })),
  };
}

/** Each output is [draws, 1]. */
export function classDrawsGraph(vocabulary: number): Graph {
  const logProbs = gather(input('draws.logProbs', [null, vocabulary]), input('draws.rows', [null], 'int32'));
  const apart = subtract(
    input('draws.classes', [null, 1]),
    cast(input('classes.of', [null], 'int32'), 'float32'),
  );
  const ofClass = onlyWhere(less(multiply(apart, apart), 0.5), logProbs);
  const token = draw(ofClass, input('draws.noise', [null, null]), vocabulary);
  return { outputs: new Map(Object.entries({ token, logP: pick(logProbs, token) })) };
}
