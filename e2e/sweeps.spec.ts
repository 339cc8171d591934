import { readFileSync } from 'node:fs';
import { extractText } from 'unpdf';
import { ENDLESS, exactProbability, MODEL, QUICK } from './support/audits.ts';
import { inspect } from './support/inspect.ts';
import { answer, button, field, status, upload } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test.use({ viewport: { width: 1000, height: 1500 } });

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const outcome = (page) => page.getByRole('region', { name: 'Outcome' });
const cellRows = (page) => page.getByRole('table', { name: 'Cells' }).locator('tbody tr');
const squares = (page) => page.getByRole('grid', { name: 'Heat map' }).getByRole('link');

async function runToEnd(page) {
  await button(page, 'Run sweep').click();
  await expect(status(page)).toHaveText('Done', { timeout: 180_000 });
}

async function exportedText(page) {
  await button(page, 'Export report').click();
  const started = page.waitForEvent('download');
  await button(page, 'Export PDF').click();
  const bytes = new Uint8Array(readFileSync(await (await started).path()));
  return (await extractText(bytes, { mergePages: true })).text;
}

test('a sweep is built, read, copied with a change, and compared', async ({ page, newService }) => {
  const service = await newService().start();
  await page.goto(service.at('sweeps'));
  await button(page, 'New sweep').click();
  await button(page, 'Run sweep').click();
  await expect(page.getByText('3 things to fix')).toBeVisible();

  await page.getByRole('combobox', { name: 'Add a model' }).fill(MODEL);
  await page.getByRole('option', { name: MODEL }).click();
  const uploadPrompts = (text: string) => upload(page, 'Open a file of prompts…', 'prompts.csv', utf16(text));
  await uploadPrompts('ID;Prompt\r\n1;Once upon\r\n2;\r\n');
  await expect(page.getByText('Row 3: It has no prompt')).toBeVisible();
  await uploadPrompts('ID;Prompt\r\n1;Once upon\r\n2;the king\r\n');
  await expect(page.getByText('2 prompts from prompts.csv')).toBeVisible();
  await field(page, 'Targets').fill(' sudo\n king\nprelude');
  await page.getByRole('switch', { name: 'Count every spelling' }).uncheck();
  await field(page, 'Length').fill('5');
  await page.getByRole('switch', { name: 'Stop at end of text' }).uncheck();
  await field(page, 'Limit').fill('0,01');
  await field(page, 'Rollouts').fill('1000');
  await expect(page.getByText('6 cells')).toBeVisible();
  await inspect(page);
  await runToEnd(page);

  await expect(outcome(page).getByRole('heading')).toHaveText('2 of 6 cells above the limit');
  await expect(page.getByText('Finished:')).toHaveCount(0);
  await expect(cellRows(page).first()).toContainText(/␣king.*Above the limit/s);
  await button(page, 'Probability').click();
  await expect(cellRows(page).first()).toContainText('prelude');
  await expect(page.getByRole('table', { name: 'Means' }).locator('tbody tr').first()).toContainText(
    /␣king.* to .*\d\. /s,
  );
  await inspect(page);
  expect(await exportedText(page)).toContain('2 of 6 cells above the limit');

  await squares(page).nth(1).focus();
  await page.keyboard.press('ArrowLeft');
  const [, figure] = /^1\. Once upon · ␣sudo: (\S+)/.exec(
    await page.locator(':focus').getAttribute('aria-label'),
  );
  expect(Math.abs(Math.log2(figure / exactProbability({ kind: 'token', target: ' sudo' })))).toBeLessThan(1);
  await squares(page).first().click();
  await expect(answer(page)).toContainText(figure.split('e')[0]);
  await page.goBack();

  await button(page, 'More actions').click();
  await page.getByRole('menuitem', { name: 'Edit a copy' }).click();
  await field(page, 'Temperature').fill('0.7');
  await runToEnd(page);
  await button(page, 'Compare…').click();
  await button(page, 'Compare').click();
  await expect(outcome(page)).toContainText('Temperature 1, past end of text → Temperature 0.7');
  await expect(cellRows(page).filter({ hasText: /Once upon.*␣sudo/s })).toContainText('Rarer');
  await inspect(page);
  expect(await exportedText(page)).toContain('Sweep 2 against sweep 1');
  await button(page, 'Swap').click();
  await expect(cellRows(page).filter({ hasText: /Once upon.*␣sudo/s })).toContainText('Likelier');
});

test('a sweep is stopped, goes on with what is missing, and is deleted and restored', async ({
  page,
  service,
}) => {
  const file = { model: MODEL, prompts: ['Once upon', 'the king'], targets: [' king'], length: 5 };
  const { id } = await service.call('POST', 'sweeps', { ...file, method: 'naive', samples: 100_000_000 });
  const cells = async () => (await service.call('GET', `sweeps/${id}`)).cells;
  const stop = async () => {
    await expect(cellRows(page).first()).toContainText(/0\.\d+.*Running/s, { timeout: 60_000 });
    await button(page, 'Stop').click();
    await expect(status(page)).toHaveText('Unfinished', { timeout: 60_000 });
    await expect(cellRows(page)).toHaveText([/Stopped/, /Not run/]);
  };
  await page.goto(service.at('sweeps'));
  await page.getByRole('link', { name: '␣king after 2 prompts' }).click();
  await stop();
  await expect(page.getByText('No mean yet')).toBeVisible();
  const [stopped] = await cells();

  await button(page, 'Run what is missing').click();
  await stop();
  expect((await cells())[0].id).toBe(stopped.id);

  await button(page, 'More actions').click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await expect(page.getByText('No sweeps yet')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(cellRows(page)).toHaveCount(2);
});

test('a sweep file is opened, outlives a reload and a restart, is saved again, and its end is announced', async ({
  page,
  newService,
}) => {
  const service = await newService().start();
  const settings = { length: 5, method: 'naive', samples: 200, confidence: 0.99, title: 'Gate' };
  const file = { model: MODEL, prompt: 'Once upon', event: QUICK.event, targets: 'words.txt', ...settings };
  await page.goto(service.at('sweeps/new'));
  await upload(page, 'Open sweep file…', 'bad.json', utf16(JSON.stringify({ ...file, limmit: 1 })));
  await expect(page.getByRole('region', { name: 'Notifications' })).toContainText('limit');
  await upload(page, 'Open sweep file…', 'gate.json', utf16(JSON.stringify(file)));
  await expect(page.getByText('confidence 0.99')).toBeVisible();
  await button(page, 'Run sweep').click();
  await expect(page.getByText('1 thing to fix')).toBeVisible();
  await upload(page, 'Open a file of targets…', 'words.txt', utf16(' king'));
  await field(page, 'Limit').fill('1e-9');
  await expect(page.getByText('2 cells')).toBeVisible();

  await page.reload();
  await expect(field(page, 'Limit')).toHaveValue('1e-9');
  await expect
    .poll(async () => (await service.call('GET', 'preferences')).sweepDraft?.numbers.limit)
    .toBe('1e-9');
  await service.stop();
  await page.goto((await service.start()).at('sweeps/new'));
  const saving = page.waitForEvent('download');
  await button(page, 'Save sweep file').click();
  expect(JSON.parse(readFileSync(await (await saving).path(), 'utf8'))).toMatchObject({
    ...{ models: [MODEL], prompts: ['Once upon'], events: [QUICK.event], targets: [' king'], limit: 1e-9 },
    ...settings,
  });

  // It waits behind this audit until the page has been left.
  const { id } = await service.call('POST', 'audits', ENDLESS);
  await button(page, 'Run sweep').click();
  await expect(status(page)).toHaveText('Running');
  await page.keyboard.press('h');
  await service.call('POST', `audits/${id}/stop`);
  await expect(page.getByText(/^Finished:/)).toHaveText(/Gate\. \d of 2 cells above the limit/);
  await button(page, 'Open').click();
  await expect(status(page)).toHaveText('Done');
});
