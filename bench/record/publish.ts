// Puts a benchmark's tables into the manual, between <!-- bench:NAME --> and <!-- /bench -->.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { installedPath } from '../../src-main/system/install.ts';
import { describeOrigin } from './origin.ts';

/** Taken before the run, during which the checkout may move on. */
const ORIGIN_AT_START = describeOrigin();

/** These flags do not change what is measured, or have a block of their own. Any other makes the run a trial, which the page does not describe. */
const NEUTRAL_FLAGS = ['--python', '--llama', '--repeats', '--avx2'];

export const isTrial = (words = process.argv.slice(2)) =>
  words.some((word) => word.startsWith('--') && !NEUTRAL_FLAGS.includes(word.split('=')[0]));

/** In Markdown. Fractions are cut to three figures. */
export function table(columns: string[], rows: (string | number)[][]): string {
  const cell = (value: string | number) =>
    typeof value === 'string' ? value : value.toLocaleString('en', digitsOf(value));
  return [columns, columns.map(() => '---'), ...rows]
    .map((row) => `| ${row.map(cell).join(' | ')} |`)
    .join('\n');
}

const digitsOf = (value: number) => (Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 });

export function replaceBlock(page: string, name: string, content: string): string {
  const opening = `<!-- bench:${name} -->`;
  const start = page.indexOf(opening);
  const end = page.indexOf('<!-- /bench -->', start);
  if (start < 0 || end < 0 || page.slice(start + opening.length, end).includes('<!-- bench:'))
    throw new Error(`The page has no block "${name}". Add ${opening} and <!-- /bench --> where it belongs.`);
  return `${page.slice(0, start)}${opening}\n\n${content}\n\n${page.slice(end)}`;
}

const pathOf = (page: string) => installedPath('docs', 'validation', `${page}.md`);

/** The cells of the row that begins with `label`, as the page has them now. */
export function publishedRow(page: string, label: string): string[] | undefined {
  const cellsOf = (line: string) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  return readFileSync(pathOf(page), 'utf8')
    .split('\n')
    .map(cellsOf)
    .find(([first]) => first === label);
}

/** Prints the parts and, unless the run is a trial, replaces the whole block in docs/validation/PAGE.md. */
export async function publish(
  name: string,
  parts: string[],
  { page = 'benchmarks', origin = ORIGIN_AT_START } = {},
): Promise<void> {
  const content = [...parts, origin].join('\n\n');
  console.log(content);
  if (isTrial()) return console.error('\nThis run had flags of its own, so the manual is left as it is.');
  const filepath = pathOf(page);
  const text = replaceBlock(readFileSync(filepath, 'utf8'), name, content);
  writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  console.error(`\nWritten to docs/validation/${page}.md.`);
}
