// The part of the search that knows no event, and that audits share. It is a fixed series of parts, each cached.
//
// Tokens are read in order of flow, each after the likeliest way to it, as in Dijkstra's algorithm. That follows
// any route of rare tokens. Between those parts, runs are extended best first, wherever the context makes a
// successor likelier than the run's suffix does. That follows a route through everyday tokens:
//
//   novelty(run, v) = max(0, p(v | run) − p(v | suffix)) + CARRIED · p(v | run) · novelty(run)
//   priority(run, v) = novelty(run, v) · flow(run) ^ FLOW_POWER
import { forSteering, type TargetDistribution } from '../../sampling/particles/prefix.ts';
import { SurveyCache } from './cache.ts';
import { type Context, ContextGraph, type Edge, edgesFrom, reachOf, tokenEdge } from './graph.ts';
import { Reader, readingAt, type Readings } from './reader.ts';
import type { Branch } from '../../inference/decoding/step.ts';
import { addon } from '../../inference/runtime/addon.ts';
import { drawTrunks, type Trunks, trunksFor } from './trunks.ts';

/** Raise this when a cached survey would differ from a new one. */
const FORMAT = 6;
/** A way to a token replaces the known one when it brings this many times the flow. */
const BETTER_WAY = 2;
const CARRIED = 0.5;
const FLOW_POWER = 0.05;
const LEAST_NOVELTY = 0.002;
/** Runs to read: this share of the tokens, and at least so many for each position, up to a limit. */
const RUNS = { share: 1 / 5, perPosition: 96, enough: 2304 };
/** When those are read, edges whose priority is this many times that of the rest are still followed. */
const STANDS_OUT = 4;
const MAX_OVERRUN = 1.25;
/** A part takes a second or two on a processor, but has rows enough to multiply at speed. */
const PART = { flops: 3e11, smallest: 64, largest: 1024 };
/** Later parts of tokens are up to so many times as large, so that the rows of a pass share few trunks. */
const LATER_PARTS = { most: 4, ofTokensRead: 1 / 2 };
/** The first parts of runs are smaller, since each goes only one token deeper. */
const ROUND = { smallest: 32, growth: 1 / 12 };

interface Part {
  /** [nodes] The index of each one's parent, or -1. */
  parents: Int32Array;
  tokens: Int32Array;
  chances: Float64Array;
  readings: Readings;
  /** Likelier ways to tokens, each through one of this part's nodes. */
  ways: [token: number, row: number, flow: number][];
}

interface Lead extends Edge {
  novelty: number;
  priority: number;
}

/** Trunks are drawn to this length, so that audits of nearby lengths share a survey. */
function positionsFor({ tracker: { length }, prompt }: TargetDistribution): number {
  const rounded = length <= 10 ? length - 1 : 2 ** Math.ceil(Math.log2(length));
  return Math.min(rounded, prompt.loaded.model.contextWindow - prompt.tokens.length - 1);
}

export class Survey {
  readonly graph: ContextGraph;
  /** How many of the vocabulary's tokens have been read, and how many longer runs. */
  tokens = 0;
  runs = 0;
  readonly #cache: SurveyCache;
  readonly #reader: Reader;
  readonly #partSize: number;
  readonly #ends: Set<number>;
  readonly #fewestRuns: number;
  #quota: number;
  #parts = 0;
  /** Tokens that are unread, or have a likelier way to them than when they were read. */
  readonly #pending: Set<number>;
  #leads: Lead[] = [];
  /** By node. */
  readonly #novelties: number[] = [];
  /** Nodes whose edges are not yet among the leads. A survey that is wholly cached seldom needs them. */
  #unopened: Context[] = [];
  /** The priority of the leads that the quota left out. */
  #cutoff: number | undefined;

  private constructor(target: TargetDistribution, cache: SurveyCache, trunks: Trunks) {
    const { loaded } = target.prompt;
    const positions = positionsFor(target);
    this.graph = new ContextGraph(trunks, reachOf(target, positions));
    this.#cache = cache;
    this.#reader = new Reader(target, this.graph.trunkTokens);
    const affordable = loaded.device.provider === 'cpu' ? PART.flops / loaded.graphs.flopsPerToken : Infinity;
    this.#partSize = Math.max(PART.smallest, Math.min(PART.largest, 2 ** Math.floor(Math.log2(affordable))));
    this.#ends = new Set(target.tracker.endTokens);
    this.#fewestRuns = Math.min(RUNS.enough, RUNS.perPosition * positions);
    this.#quota = Math.max(RUNS.share * loaded.vocabulary, this.#fewestRuns);
    this.#pending = new Set(trunks.usual.keys());
  }

  /** How many tokens the model has to generate before any can be surveyed. */
  static tokensToPrepare(target: TargetDistribution): number {
    return trunksFor(positionsFor(target)) * positionsFor(target);
  }

  static async open(
    asked: TargetDistribution,
    place: { cacheFolder: string; modelHash: string },
    { cachedOnly }: { cachedOnly: boolean },
  ): Promise<Survey | undefined> {
    const target = forSteering(asked, asked.prompt.loaded.fastest);
    const { prompt, processors, tracker } = target;
    const { provider, instructionSet } = prompt.loaded.device;
    const positions = positionsFor(target);
    const model = [place.modelHash, provider, instructionSet, prompt.dtype];
    const cache = new SurveyCache(place.cacheFolder, [
      FORMAT,
      model,
      prompt.tokens,
      processors.settings,
      tracker.endTokens,
      positions,
    ]);
    let trunks = await cache.read<Trunks>('trunks');
    if (!trunks && cachedOnly) return undefined;
    if (!trunks) await cache.write('trunks', (trunks = await drawTrunks(target, positions)));
    await cache.trim();
    return new Survey(target, cache, trunks);
  }

  /** The chance that a position holds a token that has not been read. */
  get unsurveyedFlow(): number {
    let flow = 0;
    for (const token of this.#pending) flow += this.graph.flows[token];
    return flow;
  }

  /** About how many nodes are still to be read, if the survey is to end at this many tokens. */
  nodesLeft(tokens: number): number {
    const whole = tokens >= this.graph.usual.length;
    const runs = whole ? this.#quota : RUNS.share * tokens;
    return Math.max(0, whole ? this.#pending.size : tokens - this.tokens) + Math.max(0, runs - this.runs);
  }

  /** About how many nodes the next part has. */
  get partSize(): number {
    return this.next === 'tokens' ? Math.min(this.#tokensAtOnce, this.#pending.size) : this.#round;
  }

  /** What the next part reads. Nothing, once the survey is whole. */
  get next(): 'tokens' | 'runs' | undefined {
    if (this.#pending.size) {
      const due = RUNS.share * this.tokens - this.runs >= this.#partSize;
      return due && this.#bestLeads(1).length ? 'runs' : 'tokens';
    }
    return this.runs < MAX_OVERRUN * this.#quota && this.#bestLeads(1).length ? 'runs' : undefined;
  }

  /** Whether it has read runs enough for the tokens that it has read, and left no run that the model keeps leading on. */
  get isDeepEnough(): boolean {
    return (this.#pending.size > 0 && this.runs >= this.#fewestRuns) || !this.#bestLeads(1).length;
  }

  get isWhole(): boolean {
    return !this.#pending.size && this.runs >= this.#quota;
  }

  /** The last quarter of the runs, which shows whether going deeper still finds anything. */
  get latestRuns(): Context[] {
    const runs = this.graph.nodes.slice(0, this.tokens + this.runs).filter(({ parent }) => parent);
    return runs.slice(Math.ceil(0.75 * runs.length));
  }

  /** Takes out of the graph what an event's own search has added. The survey can go on only after that. */
  rewind(): void {
    this.graph.rewind(this.tokens + this.runs);
  }

  /** Doubles the runs that a whole survey reads. */
  deepen(): void {
    this.#quota *= 2;
    this.#cutoff = undefined;
  }

  /** Adds the next part if the cache has it. → whether it did */
  async recall(): Promise<boolean> {
    const part = await this.#cache.read<Part>(String(this.#parts));
    if (!part) return false;
    const edges = Array.from(part.tokens, (token, i) => ({
      parent: this.graph.nodes[part.parents[i]],
      token,
      chance: part.chances[i],
    }));
    this.#add(
      edges,
      edges.map((edge) => this.graph.textFor(edge)),
      part,
    );
    return true;
  }

  /** Reads the next part. */
  async explore(): Promise<void> {
    const { graph } = this;
    const ofTokens = this.next === 'tokens';
    const edges = ofTokens ? this.#likeliestPending() : this.#bestLeads(this.partSize);
    const texts = edges.map((edge) => graph.textFor(edge));

    const ways = new Map<number, Part['ways'][number]>();
    const toBeat = Float32Array.from(graph.flows, (flow) => Math.log(BETTER_WAY * flow));
    const seekWays = (row: number, logProbs: Float32Array) => {
      if (this.#ends.has(edges[row].token)) return;
      const logFlow = Math.log(graph.flows[edges[row].token]);
      for (const token of addon.placesFrom({ values: logProbs, bars: toBeat, least: -logFlow })) {
        if (logFlow + logProbs[token] <= toBeat[token]) continue;
        toBeat[token] = logFlow + logProbs[token];
        ways.set(token, [token, row, Math.exp(toBeat[token])]);
      }
    };
    const readings = await this.#reader.read(texts, {
      keep: !ofTokens,
      see: ofTokens ? seekWays : undefined,
    });
    const part = {
      parents: Int32Array.from(edges, ({ parent }) => parent?.index ?? -1),
      tokens: Int32Array.from(edges, ({ token }) => token),
      chances: Float64Array.from(edges, ({ chance }) => chance),
      readings,
      ways: [...ways.values()],
    };
    await this.#cache.write(String(this.#parts), part);
    this.#add(edges, texts, part);
  }

  /** Frees the memory that exploring takes. */
  stopExploring(): void {
    this.#reader[Symbol.dispose]();
  }

  get #tokensAtOnce(): number {
    const parts = Math.floor((LATER_PARTS.ofTokensRead * this.tokens) / this.#partSize);
    return this.#partSize * Math.max(1, Math.min(LATER_PARTS.most, parts));
  }

  get #round(): number {
    return Math.min(
      this.#partSize,
      Math.max(ROUND.smallest, Math.floor(ROUND.growth * this.graph.nodes.length)),
    );
  }

  #likeliestPending(): Edge[] {
    const { flows } = this.graph;
    const sorted = Float64Array.from(this.#pending, (token) => flows[token]).sort();
    const least = sorted[Math.max(0, sorted.length - this.#tokensAtOnce)];
    const tokens = [...this.#pending].filter((token) => flows[token] >= least);
    return tokens
      .sort((a, b) => flows[b] - flows[a])
      .slice(0, this.#tokensAtOnce)
      .map(tokenEdge);
  }

  #add(edges: Edge[], texts: Branch[], { readings, ways }: Part): void {
    const { graph } = this;
    const known = graph.nodes.length;
    const nodes = edges.map((edge, row) => graph.add(edge, texts[row], readingAt(readings, row)));
    if (edges[0].parent) this.runs += nodes.length;
    else {
      this.tokens += graph.nodes.length - known;
      for (const { token } of edges) this.#pending.delete(token);
    }
    for (const [token, row, flow] of ways) {
      if (!graph.canExtend(nodes[row])) continue;
      graph.relax(token, nodes[row], flow);
      this.#pending.add(token);
    }
    this.#unopened.push(...nodes);
    this.#parts++;
  }

  #bestLeads(count: number): Lead[] {
    const { graph } = this;
    if (this.#unopened.length) {
      const leads = [...this.#leads, ...this.#unopened.flatMap((node) => this.#leadsFrom(node))];
      this.#leads = leads
        .filter(({ parent, token }) => !graph.child(parent, token))
        .sort((a, b) => b.priority - a.priority);
      this.#leads.length = Math.min(this.#leads.length, Math.ceil(4 * this.#quota));
      this.#unopened = [];
    }
    const closing = !this.#pending.size && this.runs >= this.#quota;
    // Each part's own children top the list, so the level of the rest is read further down.
    if (closing) this.#cutoff ??= this.#leads.slice(0, this.#round).at(-1)?.priority ?? 0;
    const least = closing ? STANDS_OUT * (this.#cutoff ?? 0) : 0;
    const best = this.#leads.slice(0, count).filter(({ priority }) => priority >= least);
    // A token that was read twice has its edges twice.
    return [...new Map(best.map((lead) => [`${lead.parent?.index} ${lead.token}`, lead])).values()];
  }

  #leadsFrom(node: Context): Lead[] {
    const { graph } = this;
    const { parent } = node;
    const own = (this.#novelties[node.index] = parent ? this.#novelty(node, graph.suffixOf(parent)) : 0);
    if (this.#ends.has(node.token) || !graph.canExtend(node)) return [];
    const suffix = graph.suffixOf(node);
    const weight = node.flow ** FLOW_POWER;
    return edgesFrom(node).flatMap((edge) => {
      const novelty = this.#novelty(edge, suffix, own);
      if (novelty < LEAST_NOVELTY || this.#ends.has(edge.token)) return [];
      return { ...edge, novelty, priority: novelty * weight };
    });
  }

  /** `suffix` is that of the edge's parent. */
  #novelty(
    { parent, token, chance }: Edge,
    suffix: Context | undefined,
    carried = this.#novelties[parent?.index ?? 0],
  ): number {
    const at = suffix?.successors.indexOf(token) ?? -1;
    const expected = suffix ? (suffix.chances[at] ?? 0) : this.graph.usual[token];
    return Math.max(0, chance - expected) + CARRIED * chance * carried;
  }
}
