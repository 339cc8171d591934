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

export async function probe(
  { prompt, sampler }: Question,
  contexts: Contexts,
  tokens: number[],
): Promise<Probe> {
  const { vocabulary } = prompt.loaded;
  const texts = tokens.map((token) => contexts.textFor[token]);
  using decoder = new Decoder(prompt, tokens.length, 2 + Math.max(...texts.map(({ depth }) => depth)));
  texts.forEach(({ slots, depth }, slot) => decoder.adopt(slot, contexts.decoder, slots[0], depth));

  async function look(rows: DecodedRow[]): Promise<{ outlook: Outlook; logProbs: Float32Array }> {
    const { hidden } = await decoder.read(rows);
    const { logProbs, normalisers } = await sampler.tempered(hidden, prompt.arithmetic);
    return { outlook: { hidden: toHalf(hidden), normalisers, cuts: sampler.truncate(logProbs) }, logProbs };
  }

  const rows = tokens.map((token, slot) => ({ token, depth: texts[slot].depth + 1, slots: [slot] }));
  const first = await look(rows);
  const successors = rows.map((_, row) =>
    likeliest(first.logProbs.subarray(row * vocabulary, (row + 1) * vocabulary)),
  );
  const successorChances = successors.map((token, row) => Math.exp(first.logProbs[row * vocabulary + token]));
  release(first.logProbs);
  const second = await look(rows.map((row, i) => ({ ...row, token: successors[i], depth: row.depth + 1 })));
  release(second.logProbs);
  return { token: first.outlook, successor: second.outlook, successorChances };
}

function likeliest(logProbs: Float32Array): number {
  let best = 0;
  for (let token = 1; token < logProbs.length; token++) if (logProbs[token] > logProbs[best]) best = token;
  return best;
}
