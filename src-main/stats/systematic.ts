/** As many indices as there are chances, each in proportion to its chance, from evenly spaced points. */
export function resampleSystematically(chances: number[], offset: number): number[] {
  const last = chances.findLastIndex((chance) => chance > 0);
  let [index, reached] = [0, chances[0]];
  return chances.map((_, point) => {
    while (index < last && reached <= (point + offset) / chances.length) reached += chances[++index];
    return index;
  });
}
