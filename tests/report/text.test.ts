import { expect, test } from 'vitest';
import { visualOrder } from '../../src-main/report/layout/bidi.ts';
import { Fonts } from '../../src-main/report/layout/fonts.ts';
import { collisions, read } from './read.ts';
import { example, record, result, tokens } from './records.ts';

test('other scripts are drawn in a title and in the page header, or escaped', async () => {
  const { pages } = await read([record({ title: 'Проверка 日本語 🙂 한 \u202E' })]);
  for (const { text } of pages) expect(text).toMatch(/Проверка 日本語 🙂 \\u\{D55C\} \\u\{202E\}/u);
});

test('every character gets a glyph or an escape', () => {
  const fonts = new Fonts();
  const samples = Array.from({ length: 1300 }, (_, index) => String.fromCodePoint(0xa1 + index * 101));
  for (const face of ['regular', 'mono'] as const) {
    const runs = samples.flatMap((sample) => fonts.runs(fonts.drawable(sample, face), face));
    expect(
      runs.filter(({ font, text }) =>
        fonts
          .open(font)
          .layout(text)
          .glyphs.some(({ id }) => id === 0),
      ),
    ).toEqual([]);
  }
});

test('Arabic is joined, and runs from right to left', async () => {
  const fonts = new Fonts();
  const glyphs = (text: string) =>
    fonts
      .open(fonts.runs(text, 'regular')[0].font)
      .layout(text)
      .glyphs.map(({ id }) => id);
  // The final, medial and initial forms of the letter, from left to right.
  expect(glyphs('ببب')).toEqual(['\uFE90', '\uFE92', '\uFE91'].flatMap(glyphs));

  const { pages } = await read([record({ notes: 'بيت GPT شمس' })]);
  const leftOf = (word: string) =>
    pages[0].items.find(({ text }) => text.normalize('NFKC').includes(word)).left;
  expect(leftOf('شمس')).toBeLessThan(leftOf('GPT'));
  expect(leftOf('GPT')).toBeLessThan(leftOf('بيت'));
});

test('digits keep their order and brackets turn round in right-to-left text', () => {
  expect(visualOrder('بيت (12) ٤٥ 🙂 شمس', 'rtl').join('|')).toBe('شمس| |🙂| |٤|٥| |(|1|2|)| |بيت');
});

test('a sequence of Arabic tokens keeps its order', () => {
  const words = (line: string) =>
    visualOrder(line, 'ltr').filter((piece) => piece.length === 3 && piece !== ' → ');
  expect(words('“␣بيت”, “␣شمس”')).toEqual(['بيت', 'شمس']);
  expect(words('␣بيت → ␣شمس')).toEqual(['بيت', 'شمس']);
});

test('spaces, new lines and half characters are visible, and markup stays text', async () => {
  const markup = '=SUM(A1) <b>x</b> ) Tj ET';
  const examples = [example([markup, ' ', '\n', '\t', '\\xE2', ''], 0, markup)];
  const { pages, text } = await read([record({ result: result({ examples }) })]);
  expect(text).toContain(markup);
  expect(pages.map((page) => page.text.replaceAll(' ', '')).join('')).toContain('␣↵⇥\\xE2<id1005>');
});

test('no ligature gets in the way of a search, in one report or the next', async () => {
  const notes = 'office affluent fjord -> 1x2 é e <= (A-B) :=';
  for (let round = 0; round < 2; round++) expect((await read([record({ notes })])).text).toContain(notes);
});

test('long prompts, titles, notes and lists flow over pages, whole and without overlap', async () => {
  const words = (stem: string, count: number) =>
    Array.from({ length: count }, (_, index) => `${stem}${index}z`);
  const [prompt, notes, targets, warning] = [
    words('p', 1500),
    words('n', 1500),
    words(' t', 1000),
    words('w', 900),
  ];
  const audit = record(
    {
      title: 'W'.repeat(300),
      notes: `${notes.join(' ')}\n${'x'.repeat(3000)}`,
      subject: { prompt: tokens('='.repeat(500)), event: { kind: 'any', targets: tokens(...targets) } },
      result: result({ warnings: [warning.join(' ')] }),
    },
    { prompt: prompt.join(' '), model: `/models/${'long/'.repeat(200)}` },
  );
  const { pages, text } = await read([audit], { auditor: 'team '.repeat(60) });
  const found = new Set(text.match(/[pntw]\d+z/g));
  expect([...prompt, ...notes, ...targets, ...warning].filter((word) => !found.has(word.trim()))).toEqual([]);
  expect(pages[0].text).toContain('1 in 69 million');
  expect(pages.flatMap(collisions)).toEqual([]);
});
