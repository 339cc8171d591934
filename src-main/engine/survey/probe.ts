import { type Glance, glanceOnCard } from '../card/decoding.ts';
import type { Question } from '../rollouts/text.ts';
import { type DecodedRow, Decoder } from '../runtime/decoder.ts';
import { release } from '../runtime/session.ts';
import type { Contexts } from './contexts.ts';

/** Enough of a next-token distribution to give any token's chance later, by one dot product. */
export interface Outlook {
  /** [tokens, width] Half precision is enough to steer by. */
  hidden: Uint16Array;
  /** [tokens] */
  normalisers: Float64Array;
  /** [tokens] The lowest log-probability that top-k and top-p keep. */
  cuts: Float64Array | undefined;
}

/** What follows some tokens, and what follows the likeliest successor of each. */
export interface Probe {
  token: Outlook;
  successor: Outlook;
  /** [tokens] */
  successorChances: number[];
}

const LARGEST_HALF = 65504;
const toHalf = (values: Float32Array) =>
  new Uint16Array(
    new Float16Array(values.map((x) => Math.max(-LARGEST_HALF, Math.min(LARGEST_HALF, x)))).buffer,
  );
export const fromHalf = (bits: Uint16Array) =>
  new Float32Array(new Float16Array(bits.buffer, bits.byteOffset, bits.length));

export async function probe(question: Question, contexts: Contexts, tokens: number[]): Promise<Probe> {
  const { prompt } = question;
  const texts = tokens.map((token) => contexts.textFor[token]);
  using decoder = new Decoder(prompt, tokens.length, 2 + Math.max(...texts.map(({ depth }) => depth)));
  texts.forEach(({ slots, depth }, slot) => decoder.adopt(slot, contexts.decoder, slots[0], depth));

  async function look(rows: DecodedRow[], { last }: { last: boolean }) {
    const { hidden } = await decoder.read(rows);
    const { normalisers, cuts, ...next } = await (prompt.loaded.takesJobs
      ? glanceOnCard(question, hidden)
      : glance(question, hidden, last));
    return { outlook: { hidden: toHalf(hidden), normalisers, cuts }, ...next };
  }

  const rows = tokens.map((token, slot) => ({ token, depth: texts[slot].depth + 1, slots: [slot] }));
  const first = await look(rows, { last: false });
  const successors = rows.map((row, i) => ({ ...row, token: first.likeliest[i], depth: row.depth + 1 }));
  const second = await look(successors, { last: true });
  return { token: first.outlook, successor: second.outlook, successorChances: first.chances };
}

/** After the `last` token, no successor is looked for. */
async function glance({ prompt, sampler }: Question, hidden: Float32Array, last: boolean): Promise<Glance> {
  const { vocabulary } = prompt.loaded;
  const { logProbs, normalisers } = await sampler.tempered(hidden, prompt.arithmetic);
  const cuts = sampler.truncate(logProbs);
  const tokens = last
    ? []
    : Array.from(normalisers, (_, row) =>
        likeliest(logProbs.subarray(row * vocabulary, (row + 1) * vocabulary)),
      );
  const chances = tokens.map((token, row) => Math.exp(logProbs[row * vocabulary + token]));
  release(logProbs);
  return { normalisers, cuts, likeliest: tokens, chances };
}

function likeliest(logProbs: Float32Array): number {
  let best = 0;
  for (let token = 1; token < logProbs.length; token++) if (logProbs[token] > logProbs[best]) best = token;
  return best;
}
