import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hashModel } from '../../src-main/models/hash.ts';
import { modelWith, open, scratch } from './folders.ts';

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const hashOf = async (folder: string, cache = scratch()) => hashModel(await open(folder), cache);

test('is the hash of a sha256sum listing of the files that are used', async () => {
  const folder = modelWith({ 'README.md': 'Not a part of the model.' });
  const names = [
    'config.json',
    'generation_config.json',
    'model.safetensors',
    'tokenizer.json',
    'tokenizer_config.json',
  ];
  const listing = names.map((name) => `${sha256(readFileSync(join(folder, name)))}  ${name}\n`).join('');
  expect(await hashOf(folder)).toBe(sha256(listing));
});

test('notices one changed weight, even with the size and time kept', async () => {
  const [folder, cache] = [modelWith(), scratch()];
  const file = join(folder, 'model.safetensors');
  utimesSync(file, 1000, 1000);
  const before = await hashOf(folder, cache);
  const bytes = readFileSync(file);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(file, bytes);
  utimesSync(file, 1000, 1000);
  expect(await hashOf(folder, cache)).not.toBe(before);
});

test('trusts its notes the second time, unless they are damaged', async () => {
  const [folder, cache] = [modelWith(), scratch()];
  const hash = await hashOf(folder, cache);
  const overwrite = (text) => readdirSync(cache).forEach((name) => writeFileSync(join(cache, name), text));
  overwrite('0'.repeat(64));
  expect(await hashOf(folder, cache)).not.toBe(hash);
  overwrite('0'.repeat(10));
  expect(await hashOf(folder, cache)).toBe(hash);
});

test('works where its notes cannot be written', async () => {
  const folder = modelWith();
  expect(await hashOf(folder, join(folder, 'config.json', 'notes'))).toBe(await hashOf(folder));
});
