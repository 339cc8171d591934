import { treeOver } from '../../inference/gpu-graphs/draw.ts';
import type { Random } from '../../stats/random.ts';

/** Small uniforms give the large values, on which rare tokens depend. The uniform may be 0. */
export const gumbel = (uniform: number) => -Math.log(-Math.log1p(-Math.max(uniform, 2 ** -54)));

/** → `noise` [draws, size]. All of it is drawn first, so that a draw is the same however the work has to be split. */
export function noiseFor(draws: number, vocabulary: number, random: Random) {
  const { levels, branches } = treeOver(vocabulary);
  const size = levels * branches;
  return { noise: Float32Array.from(random.uniforms(draws * size), gumbel), size };
}
