import type { TokenClasses } from '../../events/automaton.ts';
import { treeOver } from '../../inference/gpu-graphs/draw.ts';
import { type Feeds, tensor } from '../../inference/runtime/session.ts';
import { membersOf } from '../particles/class-draws.ts';

/** Their masses come back for all positions of a loop at once, or for one step. */
export const MAX_CLASSES = { loop: 1024, step: 4096 };

/** Lists as a matrix, whose short rows are filled up. */
export function filledUp(
  lists: number[][],
  filler: number,
  Type: typeof Int32Array | typeof Float32Array = Int32Array,
) {
  const columns = lists.reduce((most, { length }) => Math.max(most, length), 1);
  const matrix = new Type(lists.length * columns).fill(filler);
  lists.forEach((list, row) => matrix.set(list, row * columns));
  return tensor(matrix, lists.length, columns);
}

/** For `logMassesOf`: at each level, blocks of the level below that belong to one class. The last has one for each. */
export function classFeeds({ classOf, classes }: TokenClasses): Feeds {
  const { levels, branches } = treeOver(classOf.length);
  const feeds: Feeds = { 'classes.of': tensor(classOf, classOf.length) };
  let members = membersOf({ classOf, classes });
  for (let level = 0, below = classOf.length; level < levels; level++) {
    const blocks: number[][] = [];
    members = members.map((own) =>
      Array.from(
        { length: Math.ceil(own.length / branches) || 1 },
        (_, i) => blocks.push(own.slice(i * branches, (i + 1) * branches)) - 1,
      ),
    );
    feeds[`classes.level.${level}`] = filledUp(blocks, below);
    below = blocks.length;
  }
  return feeds;
}
