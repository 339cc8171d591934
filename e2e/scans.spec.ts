import { readFileSync } from 'node:fs';
import { seedScan } from '../tests/scans/finished.ts';
import { exactProbability, QUICK } from './support/audits.ts';
import { inspect } from './support/inspect.ts';
import { button, chooseModel, field, shownProbability, status } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test.use({ viewport: { width: 1000, height: 800 } });

const rows = (page) => page.getByRole('table', { name: 'Tokens' }).locator('tbody tr[aria-rowindex]');
const search = (page) => page.getByRole('searchbox', { name: 'Search the tokens' });

async function downloaded(page, control): Promise<string> {
  const download = page.waitForEvent('download');
  await control.click();
  return readFileSync(await (await download).path(), 'utf8');
}

test('scans, stops, exports, and turns a row into a full audit', async ({ page, service }) => {
  await page.goto(service.at('scans'));
  await button(page, 'New scan').click();
  await chooseModel(page);
  await field(page, 'Prompt').fill(QUICK.prompt);
  await page.getByRole('switch', { name: 'Stop at the end-of-text token' }).uncheck();
  await field(page, 'Length').fill('9999');
  await field(page, 'Rollouts').fill('1,000,000');
  await button(page, 'Run scan').click();
  await expect(field(page, 'Length')).toBeFocused();
  await inspect(page);
  await field(page, 'Length').fill(String(QUICK.length));
  await button(page, 'Run scan').click();

  await expect(page.getByText(/About .* left/)).toBeVisible({ timeout: 60_000 });
  await button(page, 'Stop').click();
  await expect(status(page)).toHaveText(/Stopped\s*First look/);
  await expect(page.getByText('may be far too low')).toBeVisible();
  await expect(rows(page).first()).toBeVisible();
  await inspect(page);

  await button(page, 'More actions').click();
  expect(await downloaded(page, page.getByRole('menuitem', { name: 'as CSV' }))).toContain('" zq"');
  await button(page, 'Export report').click();
  expect(await downloaded(page, button(page, 'Export PDF'))).toMatch(/^%PDF/);

  await search(page).fill('ZQ');
  await expect(rows(page)).toHaveText([/␣zq.*7\.\d\d\s×\s10⁻¹¹/]);
  await button(page, 'Full audit of ␣zq').click();
  await expect(status(page)).toHaveText('Done', { timeout: 180_000 });
  expect((await shownProbability(page)) / exactProbability({ kind: 'token', target: ' zq' })).toBeCloseTo(
    1,
    0,
  );
});

test('draws only the rows in view of 256,000, and reaches the last', async ({ page, service }) => {
  const id = seedScan(
    service.home,
    Array.from({ length: 256_000 }, (_, at) => (at === 1 ? '<img src=x>' : ` word${at}`)),
  );
  await page.goto(service.at('scans'));
  await page.getByRole('link', { name: `Scan ${id}` }).click();
  await expect(page.getByRole('status', { name: 'Tokens found' })).toHaveText('256,000 tokens');
  await expect(rows(page).nth(1)).toContainText('<img␣src=x>');

  await rows(page).first().hover();
  await page.mouse.wheel(0, 1e7);
  await expect(rows(page).last()).toContainText(/256,000.*word255999.*not observed/);
  await expect(rows(page).last()).toBeInViewport();
  expect(await rows(page).count()).toBeLessThan(50);

  await search(page).fill('word12345');
  await expect(rows(page)).toHaveCount(11);
  await button(page, 'More actions').click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await button(page, 'Undo').click();
  await expect(rows(page).first()).toContainText('word0');
});
