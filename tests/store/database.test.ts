import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { setAside } from '../../src-main/store/damage.ts';
import { Database } from '../../src-main/store/database.ts';
import { MIGRATIONS } from '../../src-main/store/migrations.ts';
import { recoverAudits } from '../../src-main/store/recovery.ts';
import { Store } from '../../src-main/store/store.ts';
import { scratch } from '../models/folders.ts';
import { addDone, openStore } from './histories.ts';

function historyFile(): string {
  const folder = scratch();
  const store = new Store(folder);
  addDone(store);
  store.close();
  return join(folder, 'history.sqlite');
}

function inspect(file: string) {
  const sqlite = new Sqlite(file);
  const audits = sqlite.prepare('SELECT * FROM audits').all();
  const version = sqlite.pragma('user_version', { simple: true });
  sqlite.close();
  return { audits, version };
}

function expectRefusedUntouched(file: string, message: RegExp) {
  const before = readFileSync(file);
  expect(() => new Store(dirname(file))).toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
}

const LATER = [...MIGRATIONS, 'ALTER TABLE audits ADD COLUMN later TEXT'];

test('a migration makes a backup first', () => {
  const file = historyFile();
  const before = inspect(file);
  new Database(file, LATER).close();
  expect(inspect(file)).toEqual({ audits: [{ ...before.audits[0], later: null }], version: LATER.length });
  const backups = readdirSync(dirname(file)).filter((name) => name.endsWith('.backup'));
  expect(backups.map((name) => inspect(join(dirname(file), name)))).toEqual([before]);
});

test('a migration that fails changes nothing', () => {
  const file = historyFile();
  const before = inspect(file);
  expect(() => new Database(file, [...LATER, 'NOT SQL'])).toThrow(/syntax/);
  expect(inspect(file)).toEqual(before);
});

test('a newer history is refused, untouched', () => {
  const file = historyFile();
  new Database(file, LATER).close();
  expectRefusedUntouched(file, /newer version/);
});

test.each([
  ['overwritten', (bytes: Buffer) => bytes.fill('x', 0, 200)],
  ['cut off', (bytes: Buffer) => bytes.subarray(0, 5000)],
])('a history that was %s is set aside, unchanged', (_name, damage) => {
  const file = historyFile();
  const folder = dirname(file);
  const damaged = damage(readFileSync(file));
  writeFileSync(file, damaged);
  expect(() => new Store(folder)).toThrow(/is damaged.*set aside.*tailgauge recover/);
  expect(openStore(folder).list().all).toBe(0);
  const aside = readdirSync(folder).find((name) => name.startsWith('damaged-'));
  expect(readFileSync(join(folder, aside, 'history.sqlite')).equals(damaged)).toBe(true);
});

test.skipIf(process.platform === 'win32')('nothing is written to a history that has been set aside', () => {
  const file = historyFile();
  const store = openStore(dirname(file));
  setAside(file);
  expect(() => addDone(store)).toThrow(/set aside.*Start Tailgauge again/);
  expect(existsSync(file)).toBe(false);
});

test('the audits before the cut are recovered from a history that has lost its end, and only once', () => {
  const folder = scratch();
  const written = new Store(folder);
  written.transaction(() => Array.from({ length: 40 }, () => addDone(written)));
  written.close();
  const file = join(folder, 'history.sqlite');
  writeFileSync(file, readFileSync(file).subarray(0, -3 * 4096));

  const store = openStore();
  const { imported, unreadable } = recoverAudits(store, file);
  expect(unreadable).toContain(40);
  expect(imported.length).toBeGreaterThan(20);
  recoverAudits(store, file);
  expect(store.list().all).toBe(imported.length);

  writeFileSync(file, '');
  expect(() => recoverAudits(store, file)).toThrow(/No audit can be found/);
});

test("another program's database is refused, untouched", () => {
  const file = join(scratch(), 'history.sqlite');
  new Sqlite(file).exec('CREATE TABLE visits (url)').close();
  expectRefusedUntouched(file, /not a Tailgauge history/);
});

test('a full disk is named, and loses nothing', () => {
  const file = historyFile();
  const database = new Database(file);
  database.all('PRAGMA max_page_count = 1');
  const grow = () => database.run('UPDATE audits SET notes = ?', 'x'.repeat(1e6));
  expect(() => database.write(grow)).toThrow(/disk is full/);
  database.close();
  expect(inspect(file).audits).toMatchObject([{ status: 'done', notes: null }]);
});
