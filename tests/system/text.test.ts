import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { appFolders } from '../../src-main/system/folders.ts';
import { decodeText, readBytes } from '../../src-main/system/text.ts';
import { writeAtomically } from '../../src-main/system/write.ts';
import { refusal, scratch } from '../models/folders.ts';

afterEach(() => void vi.unstubAllEnvs());

const TEXT = '{"prompt": "Привет 世界 🙂 café"}';
const little = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16 LE', little(TEXT)],
  ['UTF-16 LE with a mark', little(`\uFEFF${TEXT}`)],
  ['UTF-16 BE', little(TEXT).swap16()],
  ['UTF-16 BE with a mark', little(`\uFEFF${TEXT}`).swap16()],
])('reads %s', (_name, bytes) => {
  expect(decodeText(bytes, 'a.json')).toBe(TEXT);
  expect(decodeText(bytes, 'a.json', { encoding: 'windows-1251' })).toBe(TEXT);
});

test('reads Western text in Windows-1252, and says so', () => {
  const onNotice = vi.fn();
  const bytes = Buffer.from('{\n"caf\xE9 \x93Gr\xF6\xDFe\x94 5\x80"', 'latin1');
  expect(decodeText(bytes, 'a.json', { onNotice })).toBe('{\n"café “Größe” 5€"');
  expect(onNotice).toHaveBeenCalledWith(expect.stringMatching(/Windows-1252: line 2/));
});

test.each([
  ['windows-1251', '\xCF\xF0\xE8\xE2\xE5\xF2', 'Привет'],
  ['shift_jis', '\x82\xB1\x82\xF1', 'こん'],
  ['windows-1250', 'ma\xB3y', 'mały'],
])('asks before reading %s', async (encoding, latin, text) => {
  const bytes = Buffer.from(`{\n"${latin}"`, 'latin1');
  expect(await refusal(() => decodeText(bytes, 'a.json'), 'a.json')).toMatch(/Line 2 .*--encoding/);
  expect(decodeText(bytes, 'a.json', { encoding })).toBe(`{\n"${text}"`);
});

test('refuses what is not text, a mix of encodings, and an unknown encoding', async () => {
  const binary = Buffer.from([0x89, 0x50, 0, 0, 0xff]);
  expect(await refusal(() => decodeText(binary, 'a'), 'a')).toMatch(/not text/);
  const mixed = Buffer.concat([Buffer.from('café '), Buffer.from([0xe9])]);
  expect(await refusal(() => decodeText(mixed, 'a'), 'a')).toMatch(/not UTF-8/);
  expect(await refusal(() => decodeText(mixed, 'a', { encoding: 'ansi' }), '--encoding')).toMatch(/"ansi"/);
});

test('reads a file up to its limit and no further', async () => {
  const folder = scratch();
  const file = join(folder, 'a');
  expect(await refusal(() => readBytes(file, 4), file)).toMatch(/no such file/);
  expect(await refusal(() => readBytes(folder, 4), folder)).toMatch(/is a folder/);
  writeFileSync(file, '1234');
  expect(await readBytes(file, 4)).toHaveLength(4);
  expect(await refusal(() => readBytes(file, 3), file)).toMatch(/larger than the limit/);
});

test('a write replaces the file, and one that fails leaves nothing behind', async () => {
  const folder = scratch();
  await writeAtomically(join(folder, 'a'), 'first');
  await writeAtomically(join(folder, 'a'), 'second');
  expect(readFileSync(join(folder, 'a'), 'utf8')).toBe('second');
  mkdirSync(join(folder, 'b'));
  await expect(writeAtomically(join(folder, 'b'), 'third')).rejects.toThrow(/could not be written/);
  expect(readdirSync(folder)).toEqual(['a', 'b']);
});

test('TAILGAUGE_HOME moves the data and the cache', () => {
  vi.stubEnv('TAILGAUGE_HOME', '~/audits');
  expect(appFolders()).toEqual({
    data: join(homedir(), 'audits'),
    cache: join(homedir(), 'audits', 'cache'),
  });
  vi.stubEnv('TAILGAUGE_HOME', '');
  expect(appFolders().data).toMatch(/tailgauge/);
});
