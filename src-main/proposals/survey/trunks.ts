import { indifferent } from '../../events/automaton.ts';
import { Tracker } from '../../events/tracker.ts';
import { Random } from '../../stats/random.ts';
import type { TargetDistribution, PrefixNode } from '../../sampling/particles/prefix.ts';
import { firstCompletionRollouts } from '../../sampling/rollouts/first-completion.ts';
import type { Step } from '../../inference/decoding/step.ts';
import { addon } from '../../inference/runtime/addon.ts';
import { BATCH_MEMORY, evenParts, slotsFor } from '../../inference/runtime/batch-size.ts';
import { release } from '../../inference/runtime/memory.ts';
import { withNearMisses } from './near-miss.ts';

const TRUNKS = { tokens: 2048, fewest: 8, most: 128 };

export const trunksFor = (positions: number) =>
  Math.max(TRUNKS.fewest, Math.min(TRUNKS.most, Math.ceil(TRUNKS.tokens / positions)));

/** Plain rollouts, in which the survey tries each token. */
export interface Trunks {
  /** [texts] Each text's last token, and the index of the text before. The first is the empty text. */
  tokens: number[];
  parents: number[];
  /** [vocabulary] The index of a text for each token, chosen in proportion to the token's chance after it. */
  textFor: Int32Array;
  /** [vocabulary] Each token's mean chance of coming next, before any cut: a rarer text may let it through. */
  uncut: Float64Array;
  /** [vocabulary] The same under the cut, near misses included. */
  usual: Float64Array;
}

/** Gathers trunks from the steps of plain rollouts. */
export class TrunkSampler {
  readonly #trunks: Trunks;
  readonly #random: Random;
  /** [vocabulary] A weighted reservoir of one: a token's text next changes when its total passes this. */
  readonly #replaceAt: Float64Array;
  readonly #indexOf = new Map<PrefixNode | null, number>();
  #seen = 0;

  constructor(vocabulary: number, random: Random) {
    const zeros = () => new Float64Array(vocabulary);
    this.#trunks = {
      tokens: [-1],
      parents: [-1],
      textFor: new Int32Array(vocabulary),
      uncut: zeros(),
      usual: zeros(),
    };
    this.#random = random;
    this.#replaceAt = zeros().fill(-1);
  }

  get trunks(): Trunks {
    const { uncut, usual } = this.#trunks;
    const mean = (sums: Float64Array) => sums.map((sum) => sum / this.#seen);
    return { ...this.#trunks, uncut: mean(uncut), usual: mean(usual) };
  }

  observe(nodes: PrefixNode[], step: Step): void {
    const { tokens, parents, textFor, uncut, usual } = this.#trunks;
    const replaceAt = this.#replaceAt;
    const vocabulary = uncut.length;
    const soft = withNearMisses(step);
    nodes.forEach((node, row) => {
      const index = node.parent ? tokens.push(node.token) - 1 : 0;
      parents[index] = this.#indexOf.get(node.parent) ?? -1;
      this.#indexOf.set(node, index);
      const scale = node.slots.length;
      this.#seen += scale;
      const own = (logProbs: Float32Array) => logProbs.subarray(row * vocabulary, (row + 1) * vocabulary);
      addon.addChances({ into: uncut, logProbs: own(step.untruncated), scale });
      addon.addChances({ into: usual, logProbs: own(soft), scale });
      for (let token = 0; token < vocabulary; token++) {
        if (uncut[token] <= replaceAt[token]) continue;
        textFor[token] = index;
        replaceAt[token] = uncut[token] / (1 - this.#random.uniform());
      }
    });
    release(soft);
  }
}

/** The draws use no audit's seed, because audits share the survey. */
export async function drawTrunks(target: TargetDistribution, positions: number): Promise<Trunks> {
  const { vocabulary, graphs } = target.prompt.loaded;
  const random = new Random('survey');
  const sampler = new TrunkSampler(vocabulary, random);
  const tracker = new Tracker(indifferent(vocabulary), positions, target.tracker.endTokens);
  for (const [part, count] of evenParts(
    trunksFor(positions),
    slotsFor({ graphs, batchMemory: BATCH_MEMORY.usual }, positions, 'rollouts'),
  ).entries())
    await firstCompletionRollouts({ ...target, tracker }, count, random.stream('texts', part), sampler);
  return sampler.trunks;
}
