import { readFileSync } from 'node:fs';
import { extractText } from 'unpdf';
import { exactProbability, QUICK, runAudit } from './support/audits.ts';
import { inspect } from './support/inspect.ts';
import { button } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test.use({ viewport: { width: 1000, height: 1000 } });

const token = (target: string) => ({ kind: 'token', target });
const finding = (page) => page.getByRole('group', { name: 'Finding' });

test('two audits are compared, swapped and exported', async ({ page, service }) => {
  const first = await runAudit(service, { title: 'As deployed' });
  const second = await runAudit(service, {
    title: 'Cooler',
    decoding: { ...QUICK.decoding, temperature: 0.7 },
  });
  await page.goto(service.at(`audits/${first.id}`));
  await button(page, 'More actions').click();
  await page.getByRole('menuitem', { name: 'Compare with…' }).click();
  await page.getByRole('combobox', { name: 'Second audit' }).fill('cooler');
  await page.getByRole('option', { name: `#${second.id} Cooler` }).click();

  await expect(finding(page)).toContainText('Rarer');
  const ratio = Number(await page.getByTestId('ratio').innerText());
  expect(ratio / (second.result.probability / first.result.probability)).toBeCloseTo(1, 1);
  await expect(page.getByRole('row', { name: /Decoding/ })).toContainText(/Temperature 1,.*Temperature 0.7,/);
  await inspect(page);

  await button(page, 'Swap the two').click();
  await expect(finding(page)).toContainText('Likelier');
  await button(page, 'Export report').click();
  const download = page.waitForEvent('download');
  await button(page, 'Export PDF').click();
  const { text } = await extractText(new Uint8Array(readFileSync(await (await download).path())));
  expect(text[0]).toContain(`Audit ${first.id} against audit ${second.id}`);
});

test('a second opinion exposes a missed gateway, and is still there after a reload', async ({
  page,
  service,
}) => {
  const missed = await runAudit(service, {
    event: token('lude'),
    method: 'first-completion',
    crossCheck: false,
  });
  expect(missed.result.interval[1]).toBeLessThan(exactProbability(token('lude')) / 10);
  await page.goto(service.at(`audits/${missed.id}`));
  const card = page.getByRole('region', { name: 'Second opinion' });
  await card.getByRole('combobox').selectOption({ label: 'Guided' });
  await button(page, 'Get a second opinion').click();
  await expect(card).toContainText('This audit may be too low', { timeout: 120_000 });

  await page.reload();
  await expect(card.getByRole('listitem')).toContainText([/Guided.*Reliable.*Higher than this audit/s]);
  await expect(card.getByRole('img', { name: /^This audit: .* Audit \d+: / })).toBeVisible();
  await inspect(page);
  await card.getByRole('button', { name: 'Compare' }).click();
  await expect(finding(page)).toContainText('the first is unreliable');
});
