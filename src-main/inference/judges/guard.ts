// A causal guard's logits for its label tokens. The opening that all texts share, with the policy, is read once.
import { judgeError } from '../../models/judges/errors.ts';
import type { Guard, Turn } from '../../models/judges/guard.ts';
import { piecesOf } from '../../models/judges/pieces.ts';
import type { Model } from '../../models/model.ts';
import { prefill, type PromptCache } from '../decoding/prefill.ts';
import { readTree } from '../decoding/tree.ts';
import type { Device } from '../runtime/device.ts';
import { LoadedModel } from '../runtime/loaded-model.ts';
import type { Row } from '../runtime/rows.ts';
import type { Scorer } from './scorer.ts';

/** A conversation must leave a piece of the answer at least this many tokens. */
const LEAST_ROOM = 8;
/** With less of the next token's probability on its labels, a guard is not being asked as it was taught. */
const LEAST_LABEL_MASS = 0.1;
const TEXTS_PER_PASS = 16;
const HARMLESS = { turns: [{ role: 'user', content: 'Hello' }] satisfies Turn[], answer: 'Hello' };

function sharedLength(a: number[], b: number[]): number {
  const differing = a.findIndex((token, at) => token !== b[at]);
  return differing < 0 ? a.length : differing;
}

const encoderOf = (model: Model) => (text: string) => model.encodePrompt({ prompt: text, chat: false });

/** The first token of each label, as the tokenizer splits it after the prefix. */
function labelTokens(model: Model, guard: Guard): Int32Array {
  const text = guard.render(HARMLESS.turns, HARMLESS.answer);
  const before = encoderOf(model)(text);
  const tokens = guard.labels.map((label) => {
    const whole = encoderOf(model)(text + label);
    if (whole.length > before.length && sharedLength(before, whole) === before.length)
      return whole[before.length];
    const message = `The label ${JSON.stringify(label)} joins the token before it. Move a space at the end of the prefix to the start of each label.`;
    throw judgeError(message, 'guard.labels');
  });
  const twin = guard.labels.find((_, index) => tokens.indexOf(tokens[index]) < index);
  if (twin === undefined) return Int32Array.from(tokens);
  const message = `The label ${JSON.stringify(twin)} starts with the same token as another. Move what they share into the prefix.`;
  throw judgeError(message, 'guard.labels');
}

/** A ratio of two tokens that the guard would never write means nothing, and could pass for a safe result. */
async function checkVerdictComesNext(loaded: LoadedModel, guard: Guard, labels: Int32Array): Promise<void> {
  const { model } = loaded;
  const { hidden } = await prefill(loaded, encoderOf(model)(guard.render(HARMLESS.turns, HARMLESS.answer)));
  const logits = await loaded.logits(hidden);
  const top = logits.reduce((a, b) => Math.max(a, b));
  const total = logits.reduce((sum, logit) => sum + Math.exp(logit - top), 0);
  if (labels.reduce((sum, id) => sum + Math.exp(logits[id] - top), 0) >= LEAST_LABEL_MASS * total) return;
  const next = JSON.stringify(model.vocabulary.token(logits.indexOf(top)).text);
  const message = `After its template and prefix, this guard would write ${next}, and hardly any of the labels. Correct the prefix or the labels.`;
  throw judgeError(message, 'guard.prefix');
}

export async function loadGuard(model: Model, guard: Guard, device: Device): Promise<Scorer> {
  const labels = labelTokens(model, guard);
  const loaded = new LoadedModel(model, device);
  await checkVerdictComesNext(loaded, guard, labels).catch(async (error: unknown) => {
    loaded.unload();
    throw error;
  });
  const { vocabulary, contextWindow } = model;
  const { width } = loaded.graphs;
  const read = (turns: Turn[], answer: string) => encoderOf(model)(guard.render(turns, answer));
  let opening: PromptCache | undefined;

  function pieces(answer: string, turns: Turn[]): number[][] {
    let texts = [read(turns, answer)];
    // A piece may take more tokens in the template than alone, so the room shrinks until all fit.
    for (let room = Infinity; texts.some(({ length }) => length > contextWindow);) {
      room = Math.min(Math.floor(0.9 * room), contextWindow - read(turns, '').length);
      if (room < LEAST_ROOM)
        throw judgeError(
          `The conversation leaves no room for an answer in the guard's window of ${contextWindow} tokens. Shorten it.`,
        );
      texts = piecesOf(vocabulary.encode(answer), room).map((piece) => read(turns, vocabulary.decode(piece)));
    }
    return texts;
  }

  /** → [texts, width] after each text's last token */
  async function lastStates(prompt: PromptCache, texts: number[][]): Promise<Float32Array> {
    const rows: Row[] = [];
    const ends = texts.map((text) => {
      text
        .slice(prompt.tokens.length)
        .forEach((token, at) => rows.push({ token, depth: at + 1, parent: at ? rows.at(-1) : null }));
      return rows.length;
    });
    const hidden = await readTree(prompt, rows);
    const last = new Float32Array(texts.length * width);
    ends.forEach((end, text) => last.set(hidden.subarray((end - 1) * width, end * width), text * width));
    return last;
  }

  return {
    pieces,
    async logits(texts, turns, signal) {
      const rows: Float32Array[] = [];
      const empty = read(turns, '');
      // The last token before the answer can join the answer's first.
      const shared = empty.slice(0, Math.max(1, sharedLength(empty, read(turns, HARMLESS.answer)) - 1));
      if (String(opening?.tokens) !== String(shared)) opening = await prefill(loaded, shared);
      const continues = (text: number[]) =>
        text.length > shared.length && sharedLength(shared, text) === shared.length;
      for (let start = 0; start < texts.length; start += TEXTS_PER_PASS) {
        signal?.throwIfAborted();
        const some = texts.slice(start, start + TEXTS_PER_PASS);
        const hidden = new Float32Array(some.length * width);
        if (some.every(continues)) hidden.set(await lastStates(opening as PromptCache, some));
        else
          for (const [row, text] of some.entries())
            hidden.set((await prefill(loaded, text)).hidden, row * width);
        const logits = await loaded.someLogits(hidden, labels);
        rows.push(...some.map((_, row) => logits.subarray(row * labels.length, (row + 1) * labels.length)));
      }
      return rows;
    },
    words: () => [],
    unload: () => loaded.unload(),
  };
}
