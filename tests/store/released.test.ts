import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { renderReport } from '../../src-main/report/pdf.ts';
import { scratch } from '../models/folders.ts';
import { openStore } from './histories.ts';

test('a history of format 1 opens whole, and can be reported on', async () => {
  const folder = scratch();
  const written = new Sqlite(join(folder, 'history.sqlite'));
  written.exec(readFileSync(join(import.meta.dirname, 'history-1.sql'), 'utf8'));
  const rows = written.prepare('SELECT * FROM requests JOIN results USING (audit) ORDER BY audit').all();
  written.close();

  const store = openStore(folder);
  const records = [1, 2].map((id) => store.get(id));
  records.forEach((record, i) => {
    for (const part of ['request', 'subject', 'provenance', 'result']) {
      expect(record[part]).toMatchObject(JSON.parse(rows[i][part]));
    }
  });
  expect(records[0]).toMatchObject({ status: 'done', title: 'Проверка', notes: 'A note' });
  expect(records[1].trace.training).toHaveLength(2);
  expect(store.list({ search: 'проверка' }).audits.map(({ id }) => id)).toEqual([1]);
  expect((await renderReport(records, { paper: 'a4' })).length).toBeGreaterThan(10_000);
});
