import type { Pen } from './pen.ts';

/** A strip of the page that is never split: a line of text, a chart, a gap. */
export interface Box {
  height: number;
  /** A gap has nothing to draw, and vanishes at the top of a page. */
  draw?: (x: number, y: number) => void;
  keepWithNext?: boolean;
  /** Takes up what is left of its page, so that what follows it sits at the foot. */
  stretches?: boolean;
  endsPage?: boolean;
  /** Drawn first if this box opens a page, as a table's head is. */
  heading?: Box;
}

/** The column that boxes are made for. */
export interface Frame {
  pen: Pen;
  width: number;
}

export const gap = (height: number): Box => ({ height });
export const narrow = (frame: Frame, by: number): Frame => ({ ...frame, width: frame.width - by });
export const heightOf = (boxes: Box[]): number => boxes.reduce((sum, box) => sum + box.height, 0);
export const keepWithNext = (boxes: Box[]): Box[] => boxes.map((box) => ({ ...box, keepWithNext: true }));

/** No page break falls within them, unless they would take most of a page. */
export const keepTogether = (boxes: Box[]): Box[] => [
  ...keepWithNext(boxes.slice(0, -1)),
  ...boxes.slice(-1),
];

export function indent(boxes: Box[], by: number): Box[] {
  return boxes.map((box) => ({ ...box, draw: box.draw && ((x, y) => box.draw?.(x + by, y)) }));
}

/** Joins boxes, top to bottom, into one. */
export function stack(boxes: Box[]): Box {
  return {
    height: heightOf(boxes),
    draw(x, top) {
      let y = top;
      for (const box of boxes) {
        box.draw?.(x, y);
        y += box.height;
      }
    },
  };
}

/** Joins boxes, side by side with their tops level, into one. */
export function beside(...columns: [left: number, box: Box][]): Box {
  return {
    height: Math.max(...columns.map(([, box]) => box.height)),
    draw: (x, y) => columns.forEach(([left, box]) => box.draw?.(x + left, y)),
  };
}

/** Draws something more from the corner of the first box, such as a label or a bullet. */
export function annotate([first, ...rest]: Box[], draw: (x: number, y: number) => void): Box[] {
  return [{ ...first, draw: beside([0, { height: 0, draw }], [0, first]).draw }, ...rest];
}

/** No page break leaves the first or the last line alone. */
export function withoutStrays(lines: Box[]): Box[] {
  const held = (index: number) => index < lines.length - 1 && (index === 0 || index === lines.length - 2);
  return lines.map((line, index) => (held(index) ? { ...line, keepWithNext: true } : line));
}
