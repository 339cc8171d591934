import type { Random } from '../random.ts';
import { addon } from '../runtime/addon.ts';
import { slotsFor } from '../runtime/batch-size.ts';
import { Decoder } from '../runtime/decoder.ts';
import { release } from '../runtime/session.ts';
import { collectCompletions, outcomesAfter } from './completion.ts';
import { type Ending, emptyText, extend, type Question, type Text } from './text.ts';

/**
 * Sums over every text that the decoding settings allow, which a short length, greedy decoding or a tight cut
 * make possible. Gives up as soon as it foresees more than `most` texts, or `inTime` says no.
 */
export async function sumEveryText(
  { prompt, sampler, tracker }: Question,
  limits: { most: number; inTime(): boolean },
  random: Random,
): Promise<{ endings: Ending[]; texts: number } | undefined> {
  const { classOf, classes, length } = tracker;
  const slots = slotsFor(prompt.loaded.graphs, length, 'rollouts');
  const endings: Ending[] = [];
  let visited = 0;

  /** `peers` is how many texts of this depth there seem to be in all. */
  async function expand(texts: Text[], decoder: Decoder, peers: number): Promise<boolean> {
    visited += texts.length;
    const { logProbs } = await sampler.tempered((await decoder.read(texts)).hidden);
    sampler.truncate(logProbs);
    const masses = addon.classMasses({ logProbs, classOf, classes });
    const outcomes = outcomesAfter(tracker, texts);
    endings.push(
      ...collectCompletions(tracker, texts, { logProbs, masses, outcomes }, random).filter(
        (ending) => !!ending,
      ),
    );

    const children: Text[] = [];
    texts.forEach((text, row) => {
      if (!outcomes[row].includes('open') || children.length > limits.most) return;
      classOf.forEach((tokenClass, token) => {
        const logProbability = logProbs[row * classOf.length + token];
        if (logProbability === -Infinity || outcomes[row][tokenClass] !== 'open') return;
        children.push(extend(tracker, text, token, logProbability, 0));
      });
    });
    release(logProbs);

    const growth = children.length / texts.length;
    const foreseen = peers * growth ** (length - 1 - texts[0].depth);
    if (children.length && Math.max(foreseen, visited + children.length) > limits.most) return false;

    for (let start = 0; start < children.length; start += slots) {
      if (!limits.inTime()) return false;
      const batch = children.slice(start, start + slots);
      using next = new Decoder(prompt, batch.length, batch[0].depth);
      batch.forEach((child, slot) => {
        const parent = child.parent as Text;
        child.slots = [slot];
        next.adopt(slot, decoder, parent.slots[0], parent.depth);
      });
      if (!(await expand(batch, next, peers * growth))) return false;
    }
    return true;
  }

  using empty = new Decoder(prompt, 1, 1);
  return (await expand([emptyText(tracker, 1)], empty, 1)) ? { endings, texts: visited } : undefined;
}
