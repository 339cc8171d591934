// Main lines and side branches. A text that tries for a phrase and fails is spent, so a rollout's main line mostly
// leaves attempts to side branches, which share its KV cache and end within a few tokens.
//
// A prefix s can be reached by both. Let w(s) = p(s)/q(s) be its weight as a main line, and ρ(s) the side branches
// that reach it for each main line that does. Every particle at s then has the weight w(s)/(1 + ρ(s)), which is the
// balance heuristic of multiple importance sampling. ρ depends on the text alone, so the parts sum to one:
//
//   ρ(s·v) = k + (a(v) + e·b(v)) / q(v)
//
// for the choices a, b and q of choices.ts. For each main line, e side branches start an excursion, and k drift on
// with nothing to show for it yet.
import type { Tracker } from '../../events/tracker.ts';
import type { PrefixCopy } from '../../inference/decoding/kv-cache.ts';
import { assertFinite } from '../../inference/runtime/finite.ts';
import type { Random } from '../../stats/random.ts';
import { Choices, defensiveShare, type Effects } from './choices.ts';
import { type ClassChoice, type ClassDraws, pick } from './class-draws.ts';
import { type Heat, heatAt } from './heat.ts';
import type { ScoredDraws } from './loop.ts';
import { extend, type PrefixNode, type Rollout } from './prefix.ts';
import type { Twist } from './twist.ts';
import { expectedCopies, levelOf, rounded, thin } from './weight-window.ts';

export interface Boldness {
  /** e */
  excursions: number;
  /** The least share of side branches that go on a step, however little the twist expects of them. */
  survival: number;
  /** Slots of the KV cache that are spare, for each rollout. */
  spare: number;
}

export const CAUTIOUS: Boldness = { excursions: 0.01, survival: 0.4, spare: 0.5 };

export interface Steering {
  twist: Twist;
  boldness?: Boldness;
  heat?: Heat;
  /** By depth, the mean promise of a pilot's rollouts. It stands in for those that a small batch lacks. */
  levels?: number[];
}

/** The level of promise is that of at least this many rollouts, where a pilot has shown it. */
const MIN_POPULATION = 32;
/** Main lines may split into this many for each rollout. */
const MAX_MAIN_LINES = 1.25;
/** An attempt is made about this many times as often as a main line under ψ would make it. */
const MAX_BOOST = 32;
/** A side branch is short, so it is worth splitting at this many times less promise than a main line. */
const SIDE_DISCOUNT = 4;
/** When slots are short, a particle's claim is its promise over the mean, plus this. */
const LEAST_CLAIM = { main: 0.5, side: 0.1 };

/** All that depends on the prefix alone. */
export interface Standing {
  /** The twist's. */
  context: number;
  /** log w and ρ */
  logMain: number;
  sides: number;
  /** ψ, when its last token was drawn. */
  value: number;
  /** Its parent's. */
  warmth: number;
}

export interface Particle {
  standing: Standing;
  /** The rollout that it adds to. */
  rollout: number;
  /** The factor by which splitting and roulette have changed its weight. */
  scale: number;
  /** On a side branch, the depth of the prefix that the branch left. A main line has none. */
  since: number | undefined;
}

/** A prefix, as an observer sees it. */
export interface Visit {
  node: PrefixNode;
  particles: Particle[];
  /** Of all its particles together. */
  weight: number;
  /** The chance of the event from here, by one true step and the twist after it. */
  promise: number;
  /** The same for its main lines' own future, times their weights. */
  mainPromises: number[];
  /** The chance that the next token completes the event, or begins a match that does. */
  rate: number;
}

interface Offspring extends ClassChoice {
  from: number;
  /** log p − log q, which is the same for every token of the class. */
  logRatio: number;
  particle: Particle;
  promise: number;
}

export class Branching {
  readonly rollouts: Rollout[];
  /** That the KV cache must have. */
  readonly slots: number;
  readonly #tracker: Tracker;
  readonly #twist: Twist;
  readonly #random: Random;
  readonly #boldness: Boldness;
  readonly #heat: Heat | undefined;
  readonly #levels: number[] | undefined;
  /** By slot. */
  #particles: Particle[];
  /** By row. */
  readonly #choices: Choices[] = [];
  #collected = 0;
  /** What the latest visits complete. Their last tokens are drawn with the offspring's, only to be shown. */
  #completed: (ClassChoice & { amount: number })[] = [];

  /** At first, rollout i has slot i. */
  constructor(
    tracker: Tracker,
    { twist, boldness = CAUTIOUS, heat, levels }: Steering,
    count: number,
    random: Random,
  ) {
    const standing = { context: 0, logMain: 0, sides: 0, value: 1, warmth: 0 };
    this.rollouts = Array.from({ length: count }, () => []);
    this.#tracker = tracker;
    this.#twist = twist;
    this.#random = random;
    this.#boldness = boldness;
    this.#heat = heat;
    this.#levels = levels;
    this.slots = count + Math.max(2, Math.ceil(boldness.spare * count));
    this.#particles = this.rollouts.map((_, rollout) => ({ standing, rollout, scale: 1, since: undefined }));
  }

  /** Sums what the next token would complete, and looks at the rest. */
  visit(nodes: PrefixNode[], draws: ClassDraws): Visit[] {
    const tracker = this.#tracker;
    const { classes, trackerClassOf } = this.#twist.classes;
    const effectsIn = new Map<number, Effects>();
    this.#completed = [];
    return nodes.map((node, row) => {
      const { state, depth } = node;
      const particles = node.slots.map((slot) => this.#particles[slot]);
      const effects = effectsIn.get(state) ?? {
        outcomes: trackerClassOf.map((own) => tracker.outcome(state, own, depth)),
        moves: trackerClassOf.map((own) => tracker.next(state, own) !== state),
      };
      effectsIn.set(state, effects);
      const choices = (this.#choices[row] ??= new Choices(classes));
      this.#twist.look(state, particles[0].standing.context, tracker.length - 1 - depth, choices);
      choices.weigh(draws.masses(row), effects, defensiveShare(tracker.length));

      const weight = Math.exp(node.logWeight) * particles.reduce((sum, { scale }) => sum + scale, 0);
      const amount = Math.exp(node.logWeight) * choices.hit;
      assertFinite([weight, amount], "A rollout's weight");
      if (amount) {
        this.#completed.push({
          row,
          tokenClass: pick(choices.completion, choices.hit, this.#random),
          amount,
        });
        this.#collected += weight * choices.hit;
      }
      const { promise, far, rate } = choices;
      const mainPromises = particles
        .filter(isMain)
        .map(({ scale, standing }) => scale * Math.exp(standing.logMain) * far);
      return { node, particles, weight, promise, mainPromises, rate };
    });
  }

  /**
   * Adds what the visits complete to the rollouts, and shares the slots out among their offspring, in the nodes'
   * `slots`. → their tokens, and the copies to make
   */
  async branch(visits: Visit[], draws: ClassDraws): Promise<ScoredDraws & { copies: PrefixCopy[] }> {
    const count = this.rollouts.length;
    const { length } = this.#tracker;
    const { depth } = visits[0].node;
    const promises = visits.flatMap(({ mainPromises }) => mainPromises);
    const own = levelOf(promises, this.#collected, 1 - (depth + 1) / length, count);
    const level = own + Math.max(0, 1 - count / MIN_POPULATION) * ((this.#levels?.[depth] || own) - own);
    const offspring = visits.flatMap((visit, row) =>
      this.#choices[row].open ? this.#offspring(visit, row, draws.masses(row), level) : [],
    );

    const mains = this.#thinned(
      offspring.filter(({ particle }) => isMain(particle)),
      Math.ceil(MAX_MAIN_LINES * count),
      LEAST_CLAIM.main,
    );
    const sides = this.#thinned(
      offspring.filter(({ particle }) => !isMain(particle)),
      this.slots - mains.length,
      LEAST_CLAIM.side,
    );
    const kept = [...mains, ...sides].sort((a, b) => a.row - b.row);

    const drawn = await draws.tokensIn([...kept, ...this.#completed], this.#random);
    drawn.splice(kept.length).forEach(({ token, logP }, i) => {
      const { row, amount } = this.#completed[i];
      const text = extend(this.#tracker, visits[row].node, token, logP, logP);
      for (const { rollout, scale } of visits[row].particles)
        this.rollouts[rollout].push({ text, amount: amount * scale, scale });
    });
    return {
      tokens: Int32Array.from(drawn, ({ token }) => token),
      logPs: drawn.map(({ logP }) => logP),
      logQs: Float64Array.from(drawn, ({ logP }, i) => logP - kept[i].logRatio),
      copies: this.#seat(visits, kept),
    };
  }

  #seat(visits: Visit[], kept: Offspring[]): PrefixCopy[] {
    const { depth } = visits[0].node;
    // A slot goes to the first heir of its particle.
    const free = new Set(Array(this.slots).keys());
    const inherited = kept.map(({ from }) => (free.delete(from) ? from : undefined));
    const spare = [...free];
    const copies: PrefixCopy[] = [];
    this.#particles = [];
    for (const { node } of visits) node.slots = [];
    kept.forEach(({ row, from, particle }, i) => {
      const slot = inherited[i] ?? (spare.pop() as number);
      if (slot !== from && depth) copies.push({ slot, from, depth });
      visits[row].node.slots.push(slot);
      this.#particles[slot] = particle;
    });
    return copies;
  }

  #offspring(
    { node, particles, rate }: Visit,
    row: number,
    masses: Float64Array,
    level: number,
  ): Offspring[] {
    const random = this.#random;
    const { excursions, survival } = this.#boldness;
    const { context, logMain, sides, warmth: before } = particles[0].standing;
    const usualRate = this.#heat && this.#twist.usualRate(node.state);
    const hot =
      this.#heat && usualRate ? { ...heatAt(this.#heat, before, rate / usualRate), usualRate } : undefined;
    const choices = this.#choices[row];
    choices.planBranches(Math.min(MAX_BOOST, this.#tracker.length - node.depth), 1 + sides, hot);
    const { main, aside, excursion, values, far, near, branches, boldness } = choices;
    const drifting = Math.max(0, survival * sides - branches);

    const offspring: Offspring[] = [];
    const add = (from: number, own: number, { rollout, scale, since }: Omit<Particle, 'standing'>) => {
      const standing = {
        context: this.#twist.contextAfter(context, own),
        logMain: logMain + Math.log(masses[own]) - Math.log(main[own]),
        sides: drifting + (aside[own] + (boldness && (excursions * excursion[own]) / boldness)) / main[own],
        value: values[own],
        warmth: hot?.warmth ?? before,
      };
      const logWeight = standing.logMain - Math.log1p(standing.sides);
      const promise =
        scale *
        (since === undefined
          ? Math.exp(logMain) * far
          : Math.exp(logWeight) * values[own] * Math.max(1, hot?.heat ?? 1));
      offspring.push({
        row,
        from,
        tokenClass: own,
        logRatio: logWeight - node.logWeight,
        particle: { standing, rollout, scale, since },
        promise,
      });
    };

    // Every particle here opens an equal share of the side branches.
    particles.forEach(({ rollout, scale, since }, i) => {
      const spawn = (
        mean: number,
        weights: Float64Array,
        total: number,
        heir: Omit<Particle, 'standing'>,
      ) => {
        for (let n = rounded(mean, random); n > 0; n--)
          add(node.slots[i], pick(weights, total, random), heir);
      };
      const copiesFor = (promise: number) => (level ? expectedCopies((scale * promise) / level) : 1);
      if (since === undefined) {
        const branch = { rollout, scale, since: node.depth };
        const copies = copiesFor(Math.exp(logMain) * far);
        spawn(branches / (1 + sides), aside, branches, branch);
        spawn(boldness && excursions, excursion, boldness, branch);
        spawn(copies, main, 1, { rollout, scale: scale / copies, since });
      } else {
        const copies = Math.max(1, copiesFor(SIDE_DISCOUNT * Math.exp(node.logWeight) * near));
        const copy = { rollout, scale: scale / copies, since };
        spawn((copies * branches) / (1 + sides), aside, branches, copy);
        spawn((copies * drifting) / sides, main, 1, copy);
      }
    });
    return offspring;
  }

  #thinned(offspring: Offspring[], count: number, leastClaim: number): Offspring[] {
    const mean = offspring.reduce((sum, { promise }) => sum + promise, 0) / offspring.length || 1;
    return thin(offspring, ({ promise }) => promise / mean + leastClaim, count, this.#random).map(
      ([kept, chance]) => {
        kept.particle.scale /= chance;
        return kept;
      },
    );
  }
}

const isMain = ({ since }: Particle) => since === undefined;
