// Small samples that a twist learns from. They choose the twist, so only later rollouts may count.
import type { Needs } from '../../estimation/context.ts';
import type { Step } from '../../inference/decoding/step.ts';
import { addon } from '../../inference/runtime/addon.ts';
import { evenParts } from '../../inference/runtime/batch-size.ts';
import { release } from '../../inference/runtime/memory.ts';
import { type Boldness, CAUTIOUS, type Steering, type Visit } from '../../sampling/particles/branching.ts';
import { fitHeat } from '../../sampling/particles/heat.ts';
import {
  forSteering,
  type PrefixNode,
  type Rollout,
  type TargetDistribution,
  termOf,
  tokensOf,
} from '../../sampling/particles/prefix.ts';
import { guidedRollouts } from '../../sampling/rollouts/guided.ts';
import { Moments } from '../../stats/moments.ts';
import { Pace } from '../../system/clock.ts';
import { withNearMisses } from '../survey/near-miss.ts';
import { ROOT } from './chain.ts';
import type { ChainTwist } from './chain-twist.ts';

/** A pilot has as many positions as this much arithmetic allows, within limits on them and on its rollouts. */
const PILOT = { flops: 5e11, positions: [2048, 8192], rollouts: [32, 128] };
/** A prefix is a surprise if it promises this many times what the twist said of it. */
const SURPRISE = 8;
/** A surprise is put down to a side branch's own tokens, or a main line's last few, and perhaps to some before them. */
const RUN_OF_A_MAIN_LINE = 2;
const LEAD_INS = [0, 1, 2];
const LONGEST_RUN = 24;
/** Terms that are more alike than this leave the context nothing to explain. */
const WORTH_HEAT = 1.1;
/** Slots for each rollout's side branches, where they follow the heat. */
const SPARE_FOR_HEAT = 1;

export type PilotNeeds = Needs<'request' | 'target' | 'random' | 'batch' | 'clock' | 'reporter'>;

export interface Flight {
  rollouts: Rollout[];
  /** Runs of tokens after which the event was far likelier than the twist said, each with what it added to a term. */
  surprises: { run: number[]; size: number }[];
}

const within = (value: number, [least, most]: number[]) => Math.max(least, Math.min(most, Math.ceil(value)));

export class Pilots {
  /** In rollouts. */
  readonly pace: Pace;
  /** The rollouts of each, however few fit in memory at once. */
  readonly size: number;
  /** The rollouts of the latest. */
  latest: Rollout[] = [];
  readonly #audit: PilotNeeds;
  readonly #target: TargetDistribution;
  #flown = 0;
  /** Of all pilots. */
  readonly #terms = new Moments();
  readonly #rates = new Map<PrefixNode, number>();
  /** By depth, the main lines' mean promise in the latest cautious pilot, over its twist's forecast. */
  #levels: number[] | undefined;
  /** [symbols] The first token's, in the latest pilot. */
  #opening: Float64Array | undefined;

  constructor(audit: PilotNeeds, dtype: TargetDistribution['prompt']['dtype']) {
    const { prompt, tracker } = audit.target;
    const positions = within(PILOT.flops / prompt.loaded.graphs.flopsPerToken, PILOT.positions);
    this.pace = new Pace(audit.clock);
    this.size = within(positions / tracker.length, PILOT.rollouts);
    this.#audit = audit;
    this.#target = forSteering(audit.target, dtype);
  }

  /** A twist's own chance of the event. Its chain must be that of the latest pilot. */
  forecastOf(twist: ChainTwist): number {
    return this.#opening ? twist.forecast(this.#opening) : 0;
  }

  /** The twist, with all else that the pilots have learnt. */
  steeringBy(twist: ChainTwist): Steering {
    const forecast = this.forecastOf(twist);
    const levels = this.#levels?.map((level) => level * forecast);
    const atRest = [...this.#rates].filter(([{ state }]) => twist.usualRate(state));
    const rates = new Map(atRest.map(([node, rate]) => [node, rate / twist.usualRate(node.state)]));
    const heat = this.#terms.variation < WORTH_HEAT ? undefined : fitHeat(rates);
    return { twist, levels, heat, boldness: heat ? { ...CAUTIOUS, spare: SPARE_FOR_HEAT } : CAUTIOUS };
  }

  /** Rollouts under the twist. Its chain learns from them, which changes only twists that are made later. */
  async fly(twist: ChainTwist, boldness?: Boldness): Promise<Flight> {
    const { batch, random, reporter } = this.#audit;
    const flight: Flight = { rollouts: [], surprises: [] };
    reporter.progress('piloting', this.#flown / (this.#flown + 2));
    const stream = random.stream('pilot', this.#flown++);
    const promises: number[] = [];
    for (const [part, count] of evenParts(this.size, batch).entries()) {
      const observe = (visits: Visit[], step: Step) => {
        this.#learn(twist, visits, step, count);
        flight.surprises.push(...visits.flatMap(surpriseAt));
        for (const { node, mainPromises, rate } of visits) {
          promises[node.depth] = mainPromises.reduce((a, b) => a + b, promises[node.depth] ?? 0);
          if (mainPromises.length) this.#rates.set(node, rate);
        }
      };
      const draw = () =>
        guidedRollouts(this.#target, { twist, boldness }, count, stream.stream(part), observe);
      flight.rollouts.push(...(await this.pace.time(count, draw)));
    }
    for (const rollout of flight.rollouts) this.#terms.add(termOf(rollout));
    if (!boldness) this.#levels = promises.map((sum) => sum / this.size / this.forecastOf(twist) || 0);
    this.latest = flight.rollouts;
    return flight;
  }

  #learn(twist: ChainTwist, visits: Visit[], step: Step, count: number): void {
    const { alphabet, cells, chain } = twist;
    const logProbs = withNearMisses(step);
    const masses = addon.classMasses({ logProbs, ...alphabet.symbols });
    release(logProbs);
    // The first token's distribution is known whenever it matters, and is unlike the others.
    if (!visits[0].node.depth) return void (this.#opening = masses);

    const promiseOf = ({ weight, particles }: Visit) => weight * particles[0].standing.value;
    const meanPromise = visits.reduce((sum, visit) => sum + promiseOf(visit), 0) / count;
    visits.forEach((visit, row) => {
      const own = masses.subarray(row * alphabet.size, (row + 1) * alphabet.size);
      const cell = cells.cellOf(visit.node.state);
      const { context } = visit.particles[0].standing;
      // The usual row must stay that of plain texts, as every other row falls back on it.
      if (cells.restOf(cell) === cells.restOf(cells.start)) chain.observe(ROOT, visit.weight, own);
      if (context !== ROOT) chain.observe(context, promiseOf(visit) / meanPromise, own);
      if (cells.restOf(cell) === cell)
        chain.observeAtRest(context, cells.regimeOf(cell), visit.weight * twist.advantageOf(cell), own);
    });
  }
}

function surpriseAt({ node, particles: [{ standing, since }], weight, promise }: Visit): Flight['surprises'] {
  if (promise <= SURPRISE * standing.value) return [];
  const length = Math.min(LONGEST_RUN, since === undefined ? RUN_OF_A_MAIN_LINE : node.depth - since);
  const tokens = tokensOf(node);
  return LEAD_INS.map((more) => ({ run: tokens.slice(-length - more), size: weight * promise }));
}
