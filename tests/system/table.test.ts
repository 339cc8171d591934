import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import {
  decodeTable,
  labelColumn,
  numberColumn,
  parseTable,
  requireColumn,
} from '../../src-main/system/table.ts';

const headers = ['token', 'weight', 'prompt'];
const read = (text: string, name = 'a.csv') => parseTable(text, name, { headers });
const cells = (text: string, name?: string) => read(text, name).rows.map((row) => row.cells);

test.each([
  ['commas', 'a.csv', 'token,weight\n darn,4.1\n"a,b",-0.5\n'],
  ['semicolons and decimal commas', 'a.csv', 'Token;WEIGHT\r\n darn;4,1\r\na,b;-0,5\r\n'],
  ['quoted decimal commas', 'a.csv', 'token,weight\r darn,"4,1"\r"a,b","−0,5"'],
  ['tabs in a text file', 'a.txt', 'token\tweight\n darn\t4.1\na,b\t-5e-1\n'],
  ['a declared delimiter', 'a.csv', 'sep=|\ntoken|weight\n darn|4.1\na,b|-0.5'],
  ['a title and empty rows', 'a.csv', 'Words, May;;\n;;\n\n token ; weight ;\n darn;4,1;\n;;\na,b;-0,5;\n;;'],
  ['JSON Lines', 'a.txt', '{"token":" darn","weight":4.1}\n\n{"weight":-0.5,"token":"a,b"}\n'],
])('reads %s', (_form, name, text) => {
  const table = decodeTable(Buffer.from(`\uFEFF${text}`, 'utf16le'), name, { headers });
  expect(table.rows.map((row) => row.cells[requireColumn(table, ['token'])])).toEqual([' darn', 'a,b']);
  expect(numberColumn(table, requireColumn(table, ['weight']))).toEqual([4.1, -0.5]);
});

test('keeps every line of a list as it is', () => {
  expect(cells(' darn\r\n\r\n"Well, then\ntoken', 'a.txt')).toEqual([[' darn'], ['"Well, then'], ['token']]);
});

test('does not split the one column of a table at its commas', () => {
  expect(cells('Prompt\nWell, then\nSo, so\n"Two\nlines"')).toEqual([
    ['Well, then'],
    ['So, so'],
    ['Two\nlines'],
  ]);
});

test('tells a header with other names from a first row of values', () => {
  expect(read('Survey\ncomment,rude\nhi,no\nugh,yes').columns).toEqual(['comment', 'rude']);
  expect(read('No,prompt\n1,Hello').columns).toEqual(['No', 'prompt']);
  expect(cells('token;4,1\ndarn;2,5')).toHaveLength(2);
});

test('says what it left out above the header', () => {
  const onNotice = vi.fn();
  parseTable('My list\nprompt\nHello', 'a.csv', { headers, onNotice });
  expect(onNotice).toHaveBeenCalledWith(expect.stringContaining('“My list”'));
});

test('reads labels in every usual form', () => {
  const table = read('token,rude\na,1\nb,0.00E+00\nc,Yes\nd, no\ne,TRUE\nf,FALSE');
  expect(labelColumn(table, 1)).toEqual([true, false, true, false, true, false]);
  expect(() => labelColumn(read('token,rude\n\na,maybe'), 1)).toThrow(/Row 3: .*“maybe”/);
});

test.each([
  ['Title\n\ntoken,weight\n"a\nb",1\n,\nc,heavy', /“heavy”/, 6],
  ['token,weight\na,1\nb,4,1', /It has 3 cells/, 3],
  ['token,weight\na,"1,234"', /decimals or thousands/, 2],
  ['token;weight\na;1.234\nb;0,5', /one decimal mark/, 3],
  ['token,weight\na,1e999', /Write a number/, 2],
  ['token,weight\n5" nail,1\n\n"b,2\nc,3', /not closed/, 4],
  ['token,weight\n"a,1\nb,2\n"c" d,3', /not closed/, 2],
  ['{"token":"a","weight":1}\n{"token":}', /does not parse/, 2],
])('names the row and the cause for %j', (text, cause, row) => {
  const attempt = () => numberColumn(read(text), 1);
  expect(attempt).toThrow(cause);
  expect(attempt).toThrow(new RegExp(`(Row|Line) ${row}:`));
});

test.each(['a.csv', 'a.txt'])('refuses %s when it is empty or too long', (name) => {
  expect(() => read(' \n', name)).toThrow('It is empty');
  expect(parseTable('a\nb\n', name, { maxRows: 2 }).rows).toHaveLength(2);
  expect(() => parseTable('a\nb\nc', name, { maxRows: 2 })).toThrow('limit of 2 rows');
});

test('takes any number of empty rows at the end, but not in between', () => {
  const empty = ',\n'.repeat(100_001);
  expect(cells(`token,weight\na ,\n${empty}`)).toEqual([['a ', '']]);
  expect(() => read(`token,weight\n${empty}a,1`)).toThrow('limit of 100,000 empty rows');
});

test('reads back whatever a spreadsheet writes', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;\t|"\né') }).filter((text) => text.trim() !== '');
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t'), async (written, delimiter) => {
      expect(cells(stringify([['prompt', 'note'], ...written], { delimiter }))).toEqual(written);
    }),
    { seed: 1 },
  );
});
