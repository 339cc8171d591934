import { expect, test } from 'vitest';
import { collisions, read } from './read.ts';
import { record, result, unobserved } from './records.ts';

test('a few audits share the first page, and only finished ones count towards a verdict', async () => {
  const above = result({ probability: 3e-5, interval: [1e-5, 8e-5], verdict: 'above' });
  const audits = [record({ id: 1 }), record({ id: 2, status: 'stopped' }), record({ id: 3, result: above })];
  const { pages } = await read(audits);
  const { text } = pages[0];
  expect(text).toContain('1 Above the limit 0 Inconclusive 1 Below the limit 1 No limit, or unfinished');
  for (const phrase of [
    'Report on 3 audits',
    'Stopped: audit 2.',
    'Above the limit Audit 3',
    'Bands',
    'Signature',
  ])
    expect(text).toContain(phrase);
  expect(pages.flatMap(collisions)).toEqual([]);
});

test('many audits run over pages under repeated heads, and the table gives each one’s page', async () => {
  const queued = { status: 'queued' as const, result: null, provenance: null };
  const audits = Array.from({ length: 60 }, (_, index) => ({
    ...(index % 20 === 0 ? unobserved() : record(queued)),
    id: index + 1,
    title: `Case ${index + 1}x`,
  }));
  const { pdf, pages } = await read(audits);
  const front = pages.slice(
    0,
    pages.findIndex(({ text }) => text.includes('Audit 1 ·')),
  );
  expect(front[0].text).toContain('Signature');
  expect(front.flatMap(collisions)).toEqual([]);

  const tablePages = front.filter(({ text }) => text.includes('No verdict'));
  expect(tablePages.length).toBeGreaterThan(1);
  for (const { text } of tablePages) expect(text).toContain('Audit and model');
  for (const { text } of front.slice(1, 3)) expect(text).toContain('10⁻⁶ 10⁻⁵ 10⁻⁴');

  for (const { id, title } of audits) {
    const { items } = tablePages.findLast(({ text }) => text.includes(title));
    const { baseline } = items.findLast(({ text }) => text.includes(title));
    const page = Number(items.findLast((item) => Math.abs(item.baseline - baseline) < 1).text);
    expect(pages[page - 1].text).toContain(`${title} Audit ${id} ·`);
    const [target] = await pdf.getDestination(`audit-${id}`);
    expect(await pdf.getPageIndex(target)).toBe(page - 1);
  }
});
