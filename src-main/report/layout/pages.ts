import { heightOf, type Box } from './box.ts';

const LARGEST_GROUP = 0.75;

/** Deals boxes out to pages of this height. */
export function paginate(boxes: Box[], height: number): Box[][] {
  const pages: Box[][] = [[]];
  let used = 0;
  for (const group of unbreakableGroups(boxes, height * LARGEST_GROUP)) {
    if (used > 0 && used + heightOf(group) > height) {
      pages.push([]);
      used = 0;
    }
    const placed = used === 0 ? openPage(group) : group;
    pages[pages.length - 1].push(...placed);
    used += heightOf(placed);
    if (group.at(-1)?.endsPage) used = height;
  }
  return pages.filter((page) => page.length > 0).map((page) => stretch(page, height));
}

/** A group taller than `most` may be broken after all, so that no content can overrun a page. */
function unbreakableGroups(boxes: Box[], most: number): Box[][] {
  const groups: Box[][] = [[]];
  for (const box of boxes) {
    groups[groups.length - 1].push(box);
    if (!box.keepWithNext) groups.push([]);
  }
  return groups.flatMap((group) => (heightOf(group) > most ? group.map((box) => [box]) : [group]));
}

function openPage(group: Box[]): Box[] {
  const first = group.findIndex((box) => box.draw);
  if (first < 0) return [];
  const { heading } = group[first];
  return [...(heading ? [heading] : []), ...group.slice(first)];
}

function stretch(page: Box[], height: number): Box[] {
  const spare = height - heightOf(page);
  return page.map((box) => (box.stretches ? { ...box, height: box.height + spare } : box));
}
