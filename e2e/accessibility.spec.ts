import { record, trained, unobserved } from '../tests/report/records.ts';
import { runAudit, seedHistory } from './support/audits.ts';
import { inspect } from './support/inspect.ts';
import { answer, beginAudit, button, chooseKind, field, pickToken, rows } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test.use({ viewport: { width: 1000, height: 2400 } });

test('the examples and the form', async ({ page, service }) => {
  await page.goto(service.at('start'));
  await expect(button(page, 'Edit').first()).toBeVisible();
  await inspect(page);

  await beginAudit(page, service);
  await chooseKind(page, 'Sequence');
  for (const target of [' sudo', ' delete']) await pickToken(page, target);
  await field(page, 'Try it').fill(' sudo the delete');
  await field(page, 'Limit').fill('2');
  for (const fold of ['Other methods', 'More settings']) await page.getByText(fold).click();
  await expect(page.getByRole('toolbar').first()).toBeVisible();
  await page.getByRole('combobox', { name: 'Find a token' }).click();
  await expect(page.getByRole('listbox')).toBeVisible();
  await inspect(page);
});

test('an audit, the history and the report dialog', async ({ page, service }) => {
  const failed = record({ status: 'failed', error: 'The engine ended.' });
  const [doubtful] = seedHistory(service, [trained(), unobserved(), failed]);
  const { id } = await runAudit(service, { limit: 1e-3 });

  for (const audit of [id, doubtful]) {
    await page.goto(service.at(`audits/${audit}`));
    await expect(answer(page)).toBeVisible();
    await inspect(page);
  }

  await page.setViewportSize({ width: 1000, height: 600 });
  await page.keyboard.press('h');
  await rows(page).nth(2).getByRole('checkbox').check();
  await inspect(page);
  await button(page, 'Export report').click();
  await inspect(page);
});

test('the chosen theme overrides the system’s, and is remembered', async ({ page, service }) => {
  await page.emulateMedia({ colorScheme: 'light' });
  await page.goto(service.at('history'));
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(243, 244, 246)');
  await page.getByRole('radio', { name: 'Dark theme' }).check();
  await expect.poll(async () => (await service.call('GET', 'preferences')).theme).toBe('dark');
  await page.reload();
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(12, 13, 16)');
});
