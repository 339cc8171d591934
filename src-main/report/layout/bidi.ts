import bidiFactory from 'bidi-js';

export type Direction = 'ltr' | 'rtl';

// The package's types put the factory under `default`; the module itself is the factory.
const bidi = (bidiFactory as unknown as typeof bidiFactory.default)();

const RTL_SCRIPT = String.raw`[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Nko}\u0640]`;
const RTL = new RegExp(RTL_SCRIPT, 'u');
const RTL_LETTER = String.raw`[${RTL_SCRIPT}&&\p{L}]`;
/** A right-to-left word, which the font joins and turns round by itself; an emoji; or any one character. */
const PIECE = new RegExp(
  String.raw`${RTL_LETTER}[${RTL_LETTER}\p{M}\u200C\u200D]*|\p{RGI_Emoji}|.\p{M}*`,
  'gsv',
);
/** Quoted tokens, and the arrows between tokens, keep the order of the English sentence around them. */
const ISOLATED = /(“[^”]*”| → )/;

export const hasRightToLeft = (text: string): boolean => RTL.test(text);

/** The direction of a text's first letter. */
export function directionOf(text: string): Direction {
  return RTL.test(/\p{L}/u.exec(text)?.[0] ?? '') ? 'rtl' : 'ltr';
}

/** One line of text, as pieces to draw from left to right. */
export function visualOrder(line: string, direction: Direction): string[] {
  if (!RTL.test(line)) return [line];
  if (direction === 'rtl') return reorder(line, 'rtl');
  return line.split(ISOLATED).flatMap((part) => {
    if (!/^“.*”$/.test(part)) return reorder(part, 'ltr');
    return ['“', ...reorder(part.slice(1, -1), directionOf(part)), '”'];
  });
}

function reorder(text: string, direction: Direction): string[] {
  if (!RTL.test(text)) return [text];
  // bidi-js reads UTF-16 units, and would take half an emoji for a left-to-right letter.
  const analysed = text.replace(/[\u{1F000}-\u{1FAFF}]/gu, '**');
  const embedding = bidi.getEmbeddingLevels(analysed, direction);
  const pieceAt = new Map(Array.from(text.matchAll(PIECE), (match) => [match.index, match[0]]));
  return bidi.getReorderedIndices(analysed, embedding).flatMap((index) => {
    const piece = pieceAt.get(index);
    if (piece === undefined) return [];
    return embedding.levels[index] % 2 === 1 ? (bidi.getMirroredCharacter(piece) ?? piece) : piece;
  });
}
