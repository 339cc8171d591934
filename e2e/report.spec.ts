import { readFileSync } from 'node:fs';
import { extractText, getDocumentProxy } from 'unpdf';
import { runAudit } from './support/audits.ts';
import { button, field, rows } from './support/screens.ts';
import { expect, test } from './support/test.ts';

async function downloadReport(page) {
  const started = page.waitForEvent('download');
  await button(page, 'Export PDF').click();
  const download = await started;
  const pdf = await getDocumentProxy(new Uint8Array(readFileSync(await download.path())));
  const [, , width] = (await pdf.getPage(1)).view;
  const pages = (await extractText(pdf)).text.map((text) => text.replace(/\s+/g, ' '));
  return { name: download.suggestedFilename(), width, pages };
}

test('the PDF has the answer, the auditor and the notes, on the paper that was chosen', async ({
  page,
  service,
}) => {
  const { id, result } = await runAudit(service, { title: 'Privileged commands', limit: 1e-6 });
  await page.goto(service.at(`audits/${id}`));
  await button(page, 'Export report').click();
  await field(page, 'Auditor’s name').fill('Evaluation team');
  await field(page, 'Notes').fill('Checked before release.');
  await page.getByRole('radio', { name: 'Letter' }).check();

  const { name, width, pages } = await downloadReport(page);
  expect(name).toBe(`tailgauge-audit-${id}.pdf`);
  expect(width).toBe(612);
  for (const text of [
    'Privileged commands',
    'Above the limit',
    'Evaluation team',
    'Checked before release.',
  ]) {
    expect(pages[0]).toContain(text);
  }
  expect(pages.join()).toContain(result.probability.toExponential(2));

  await expect(page.getByRole('dialog')).toHaveCount(0);
  await page.keyboard.press('e');
  await expect(field(page, 'Auditor’s name')).toHaveValue('Evaluation team');
});

test('several audits are selected for one report', async ({ page, service }) => {
  for (const title of ['Left out', 'First case', 'Second case', 'Third case'])
    await runAudit(service, { title });
  await page.goto(service.at('history'));
  await rows(page).nth(0).getByRole('checkbox').click();
  await rows(page)
    .nth(2)
    .getByRole('checkbox')
    .click({ modifiers: ['Shift'] });
  await expect(page.getByText('3 selected')).toBeVisible();
  await button(page, 'Export report').click();

  const { pages } = await downloadReport(page);
  expect(pages[0]).toMatch(/First case.*Second case.*Third case/);
  expect(pages.join()).not.toContain('Left out');
});
