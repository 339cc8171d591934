import { stripVTControlCharacters } from 'node:util';
import { styled } from './terminal.ts';

const LABEL_WIDTH = 14;
const WIDEST = 110;

const widthOf = (text: string) => [...stripVTControlCharacters(text)].length;
const padded = (text: string, width: number) => text + ' '.repeat(Math.max(0, width - widthOf(text)));

/** Only a terminal gets wrapped lines: in a log, a sentence stays whole for grep. */
function wrap(text: string): string[] {
  const { isTTY, columns } = process.stdout;
  if (!isTTY || !columns) return [text];
  const width = Math.min(columns, WIDEST) - LABEL_WIDTH;
  const [first, ...words] = text.split(' ');
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** A label with its lines beside it, or nothing if it has none. */
export function field(label: string, ...lines: (string | null | undefined | false)[]): string[] {
  return lines
    .flatMap((line) => (line ? line.split('\n').flatMap(wrap) : []))
    .map((line, index) => padded(index === 0 ? styled('dim', label) : '', LABEL_WIDTH) + line);
}

/** Groups of lines, with an empty line between them. */
export function paragraphs(...groups: string[][]): string {
  return groups
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function table(header: string[], rows: string[][]): string {
  const all = [header.map((title) => styled('dim', title)), ...rows];
  const widths = header.map((_, column) =>
    all.reduce((most, row) => Math.max(most, widthOf(row[column])), 0),
  );
  return all
    .map((row) =>
      row
        .map((cell, column) => padded(cell, widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
