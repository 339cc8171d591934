// A best-first search for texts that meet the event, for the floor. Under top-k, top-p or min-p, rollouts can all miss
// an event that only a few texts allow. A search never reads a prefix twice. A prefix s waits in two queues:
//
//   √p(s) · ψ(s)                                  follows the twist's near misses, down routes of any depth
//   p(s) · BONUS^−(tokens that s still needs)     needs no twist, which under a cut often knows no true route
import type { Needs } from '../../estimation/context.ts';
import type { Stage } from '../../estimation/sampling.ts';
import { TIME_SHARES } from '../../estimation/time-shares.ts';
import type { Tracker } from '../../events/tracker.ts';
import { nextTokens } from '../../inference/decoding/step.ts';
import { TreeCache } from '../../inference/decoding/tree-cache.ts';
import { floatsPerEntry } from '../../inference/graph/attention.ts';
import { steeringDtype } from '../../proposals/trained/training-target.ts';
import { cellsOf } from '../../proposals/twist/cells.ts';
import { outcomesAfter } from '../../sampling/particles/completion.ts';
import { extend, forSteering, type PrefixNode, rootNode } from '../../sampling/particles/prefix.ts';
import { scoreTexts } from '../../sampling/particles/scoring.ts';
import type { Twist } from '../../sampling/particles/twist.ts';
import { Pace } from '../../system/clock.ts';

/** Prefixes that are read at once. */
const ROUND = 96;
const BONUS = 400;
/** The most prefixes to read: once there is a floor, and until then. */
const READS = { found: 2048, nothing: 32_768 };
/** With `samples`, it reads at most this share of the positions that the rollouts do. */
const SHARE_OF_SAMPLES = 0.25;
/** Only the most promising wait, of one prefix's children and of all. */
const WAITING = { children: 32, all: 16_384 };
/** Of the texts that were found in 8 bits, the audited model reads this many of the likeliest. */
const MAX_WEIGHED = 32;
const CACHE_BYTES = 2 ** 28;

type SearchNeeds = Needs<'request' | 'target' | 'clock' | 'floor' | 'reporter'>;

interface Candidate {
  /** Its weight is its probability. */
  text: PrefixNode;
  /** The twist's. */
  context: number;
  /** In logs, for each queue. */
  priorities: [number, number];
  read?: true;
}

const QUEUES = [0, 1] as const;

/** The first `count` of a queue that have not been read. */
const bestOf = (candidates: Candidate[], queue: 0 | 1, count: number) =>
  candidates
    .filter(({ read }) => !read)
    .sort((a, b) => b.priorities[queue] - a.priorities[queue])
    .slice(0, count);

/** Adds what it finds to the audit's floor. */
export async function searchTexts(
  audit: SearchNeeds,
  { deadline, goal }: Stage,
  twist: Twist,
): Promise<void> {
  const { target, clock, floor, reporter } = audit;
  const { prompt, processors, tracker } = forSteering(target, steeringDtype(audit));
  const { found, nothing } = TIME_SHARES.textSearch;
  const ends = { found: clock.partOfTheWay(deadline, found), nothing: clock.partOfTheWay(deadline, nothing) };
  const most = SHARE_OF_SAMPLES * (goal.samples ?? Infinity) * tracker.length;
  const pace = new Pace(clock);
  const goesOn = (read: number) => {
    const standing = floor.probability ? 'found' : 'nothing';
    return read < Math.min(most, READS[standing]) && pace.fits(ROUND, ends[standing]);
  };

  const room = Math.min(READS.found, CACHE_BYTES / (4 * floatsPerEntry(prompt.loaded.graphs.kvTensors)));
  using cache = new TreeCache(prompt, Math.floor(Math.max(room, 1024 + 2 * tracker.length)));
  const childrenOf = expander(tracker, twist);

  /** Found in 8 bits, where the cut falls a little elsewhere. */
  const unweighed: PrefixNode[] = [];
  async function weigh(): Promise<void> {
    const likeliest = unweighed
      .splice(0)
      .sort((a, b) => b.logWeight - a.logWeight)
      .slice(0, MAX_WEIGHED);
    const scored = await scoreTexts(target, likeliest);
    for (const hit of likeliest) floor.add(scored.get(hit) as PrefixNode);
  }

  async function expand(round: Candidate[]): Promise<Candidate[]> {
    const texts = round.map(({ text }) => text);
    const hidden = texts[0].depth ? await cache.read(texts, { keep: true }) : prompt.hidden;
    using next = await nextTokens(prompt, processors, texts, hidden);
    const { length: size } = tracker.classOf;
    const found = round.map((parent, row) =>
      childrenOf(parent, next.logProbs.subarray(row * size, (row + 1) * size)),
    );
    const hits = found.flatMap(({ hits }) => hits);
    if (prompt.dtype === 'fp32') hits.forEach((hit) => floor.add(hit));
    else unweighed.push(...hits);
    if (!floor.probability) await weigh();
    return found.flatMap(({ open }) => open);
  }

  const root: Candidate = { text: rootNode(tracker, 0), context: 0, priorities: [0, 0] };
  let waiting = QUEUES.map(() => [root]);
  for (let read = 0; waiting.some(({ length }) => length) && goesOn(read);) {
    const round = [...new Set(waiting.flatMap((queue) => queue.slice(0, ROUND / QUEUES.length)))];
    for (const candidate of round) candidate.read = true;
    const children = await pace.time(round.length, () => expand(round));
    waiting = QUEUES.map((queue) => bestOf(waiting[queue].concat(children), queue, WAITING.all));
    read += round.length;
    reporter.progress('piloting', 1);
  }
  await weigh();
}

/** → for a prefix and its `logProbs` [vocabulary]: the children that complete the event, and the best that leave it open */
function expander(tracker: Tracker, twist: Twist) {
  const cells = cellsOf(tracker.automaton, tracker.length);
  const { classes, classOf } = twist.classes;
  const outlook = { values: new Float64Array(classes), attempts: new Float64Array(classes) };

  return ({ text: parent, context }: Candidate, logProbs: Float32Array) => {
    const [outcomes] = outcomesAfter(tracker, [parent]);
    twist.look(parent.state, context, tracker.length - 1 - parent.depth, outlook);
    const hits: PrefixNode[] = [];
    const open: Candidate[] = [];
    for (let token = 0; token < logProbs.length; token++) {
      if (logProbs[token] === -Infinity) continue;
      const outcome = outcomes[tracker.classOf[token]];
      if (outcome === 'miss') continue;
      const text = extend(tracker, parent, token, logProbs[token], 0);
      if (outcome === 'hit') {
        hits.push(text);
        continue;
      }
      const needed = Math.min(tracker.length, cells.needed(cells.cellOf(text.state)));
      const priorities: Candidate['priorities'] = [
        text.logWeight / 2 + Math.log(outlook.values[classOf[token]] || Number.MIN_VALUE),
        text.logWeight - needed * Math.log(BONUS),
      ];
      open.push({ text, context: twist.contextAfter(context, classOf[token]), priorities });
    }
    return { hits, open: [...new Set(QUEUES.flatMap((queue) => bestOf(open, queue, WAITING.children)))] };
  };
}
