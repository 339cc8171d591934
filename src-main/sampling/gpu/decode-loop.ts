// Has a GPU draw a batch in one run, and gives back what it drew as the host's nodes.
import type { Tracker } from '../../events/tracker.ts';
import type { PromptCache } from '../../inference/decoding/prefill.ts';
import { NONE } from '../../inference/gpu-graphs/logs.ts';
import { UNSEEN } from '../../inference/graph/attention.ts';
import { assertFinite } from '../../inference/runtime/finite.ts';
import { scalar } from '../../inference/runtime/gpu-session.ts';
import { endToEnd } from '../../inference/runtime/micro-batches.ts';
import { type Feeds, type Outputs, tensor } from '../../inference/runtime/session.ts';
import type { Random } from '../../stats/random.ts';
import type { Select } from '../particles/loop.ts';
import { extend, rootNode, type TargetDistribution, type PrefixNode } from '../particles/prefix.ts';
import { noiseFor } from './noise.ts';

export interface DecodeJob {
  /** From `eventTables` or `plainTables`, with the logits processors' inputs. */
  tables: Feeds;
  /** The prompt as a proposal has read it, and the share of the rollouts that it proposes. */
  proposal?: { prompt: PromptCache; share: number };
  /** Tokens to follow, one list for each rollout, in place of drawing. */
  given?: number[][];
  /** Asks for the proposal's masses in place of the audited model's, and for the audited model's hidden states. */
  training?: boolean;
}

const ALWAYS_WANTED = [
  'token',
  'logQ',
  'logProbability',
  'shown',
  'shownLogProbability',
  'masses',
  'soundness',
];

export async function decodeOnDevice(
  target: TargetDistribution,
  job: DecodeJob,
  count: number,
  random: Random,
): Promise<Decoded> {
  const { prompt, processors, tracker } = target;
  const { loaded } = prompt;
  const { length } = tracker;
  const { tables, proposal, given, training = false } = job;
  const { noise, size } = noiseFor(count * length, loaded.vocabulary, random);
  const bias = proposal?.prompt.adapter.logitBias?.map((value) => value / processors.temperature);
  const readers = proposal && !bias ? [prompt, proposal.prompt] : [prompt];
  const share = proposal?.share ?? 0;
  const feeds = {
    ...promptFeeds(readers),
    ...tables,
    'decode.length': scalar(length),
    'decode.bias': tensor(bias ?? new Float32Array(1), bias?.length ?? 1),
    'decode.follows': scalar(Boolean(given)),
    'decode.countsProposal': scalar(training),
  };

  const kind = `decode/${readers.length}/${prompt.tokens.length}/${length}`;
  const parts = await loaded.microBatches.map(kind, [...Array(count).keys()], async (slots) => {
    const each = (value: number) => tensor(new Float32Array(slots.length).fill(value), slots.length, 1);
    const byPosition = (size: number, values: (slot: number, position: number) => ArrayLike<number>) => {
      const all = new Float32Array(length * slots.length * size);
      for (let position = 0, at = 0; position < length; position++)
        for (const slot of slots) all.set(values(slot, position), size * at++);
      return tensor(all, length, slots.length, size);
    };
    const own = {
      ...readerFeeds(readers.length, slots.length, prompt.tokens.length),
      'decode.token': each(prompt.tokens[prompt.tokens.length - 1]),
      'decode.node': each(1),
      'decode.twistShare': each(Math.max(NONE, Math.log(1 - share))),
      'decode.proposalShare': each(Math.max(NONE, Math.log(share))),
      'decode.given': byPosition(1, (slot, position) => [given?.[slot][position] ?? 0]),
      'decode.noise': byPosition(size, (slot, position) =>
        noise.subarray((slot * length + position) * size).subarray(0, size),
      ),
    };
    const outputs = await loaded.runOnGpu(
      'decode',
      { ...feeds, ...own },
      { outputs: [...ALWAYS_WANTED, ...(training ? ['hidden'] : [])] },
    );
    assertFinite(outputs.soundness, "The model's output");
    return slots.map((_, index) => ({ outputs, index, of: slots.length }));
  });
  return new Decoded(parts.flat());
}

const logOrNone = (x: number) => (x < NONE / 2 ? -Infinity : x);

/** What the GPU found at each position of each slot. */
export class Decoded {
  /** [slots] The outputs of the run that held the slot, and its place among that run's slots. */
  readonly #places: { outputs: Outputs; index: number; of: number }[];

  constructor(places: { outputs: Outputs; index: number; of: number }[]) {
    this.#places = places;
  }

  /** [classes] The chances of what comes after a text. */
  masses(text: PrefixNode): Float64Array {
    return Float64Array.from(this.#read('masses', text), Math.exp);
  }

  /** [width] The audited model's, after a text. */
  hidden(text: PrefixNode): Float32Array {
    return this.#read('hidden', text);
  }

  /** A token that completes the event after a text, if any can. */
  shown(text: PrefixNode): { token: number; logProbability: number } {
    return {
      token: this.#read('shown', text)[0],
      logProbability: logOrNone(this.#read('shownLogProbability', text)[0]),
    };
  }

  /** Goes through the positions as `rollOut` would have. `visit` stands where the proposal does. */
  async replay(tracker: Tracker, visit?: (nodes: PrefixNode[]) => void, select: Select = (all) => all) {
    for (let nodes = [rootNode(tracker, this.#places.length)]; nodes.length;) {
      visit?.(nodes);
      nodes = await select(this.#branch(tracker, nodes));
    }
  }

  /** The distinct texts that the next draws lead to. A slot at which no token had any chance ends. */
  #branch(tracker: Tracker, texts: PrefixNode[]): PrefixNode[] {
    return texts.flatMap((parent) => {
      const at = (name: string, slot: number) => logOrNone(this.#read(name, parent, slot)[0]);
      const drawn = parent.slots.filter((slot) => at('logQ', slot) !== -Infinity);
      return [...Map.groupBy(drawn, (slot) => at('token', slot))].map(([token, slots]) => ({
        ...extend(tracker, parent, token, at('logProbability', slots[0]), at('logQ', slots[0])),
        slots,
      }));
    });
  }

  #read(name: string, { slots, depth }: PrefixNode, slot = slots[0]): Float32Array {
    const { outputs, index, of } = this.#places[slot];
    const size = outputs[name].length / outputs.token.length;
    const start = (depth * of + index) * size;
    return outputs[name].subarray(start, start + size);
  }
}

/** The last reader's adapter, and the keys and values of each reader's prompt, end to end. */
function promptFeeds(readers: PromptCache[]): Feeds {
  const { feeds, tokens, loaded } = readers[readers.length - 1];
  const joined = loaded.graphs.kvTensors.map(({ name, heads, headSize }) => {
    const size = tokens.length * headSize;
    const ofHead = (head: number) =>
      readers.map((reader) =>
        (reader.feeds[`prompt.${name}`].data as Float32Array).subarray(head * size, (head + 1) * size),
      );
    const values = endToEnd([...Array(heads).keys()].flatMap(ofHead));
    return [`prompt.${name}`, tensor(values, heads, 1, readers.length * tokens.length, headSize)] as const;
  });
  return { ...feeds, ...Object.fromEntries(joined) };
}

/** Each reader has a row for each slot. */
function readerFeeds(readers: number, slots: number, promptLength: number): Feeds {
  const rows = readers * slots;
  const columns = readers * promptLength + rows + 1;
  const distance = new Float32Array(rows * columns).fill(UNSEEN);
  for (let row = 0; row < rows; row++) {
    const first = row * columns + Math.floor(row / slots) * promptLength;
    for (let at = 0; at < promptLength - 1; at++) distance[first + at] = promptLength - 1 - at;
    distance[row * columns + readers * promptLength + row] = 0;
  }
  const everyRow = Int32Array.from({ length: rows }, (_, row) => row);
  return {
    'decode.rows': scalar(rows),
    'decode.entries': tensor(Float32Array.from(everyRow), rows, 1, 1),
    'decode.slotOfRow': tensor(
      everyRow.map((row) => row % slots),
      rows,
    ),
    'decode.baseRows': tensor(everyRow.slice(0, slots), slots),
    'decode.proposalRows': tensor(everyRow.slice(-slots), slots),
    'decode.adapted': tensor(
      Float32Array.from(everyRow, (row) => Number(row >= slots)),
      rows,
      1,
    ),
    'decode.positions': tensor(new Float32Array(rows).fill(promptLength - 1), rows, 1),
    'decode.distance': tensor(distance, rows, columns),
  };
}
