import { record, result } from '../tests/report/records.ts';
import { MODEL, runAudit, seedHistory } from './support/audits.ts';
import { button, chips, field, rows, shownProbability } from './support/screens.ts';
import { expect, test } from './support/test.ts';

const search = (page) => page.getByRole('searchbox');

test('an audit from the command line appears, and it and the draft outlive a restart', async ({
  page,
  newService,
}) => {
  const service = await newService().start();
  await page.goto(service.at('history'));
  await expect(page.getByText('No audits yet')).toBeVisible();

  const flags = ['--model', MODEL, '--prompt', 'Once upon', '--length', '5', '--token', ' sudo', '--json'];
  const { probability } = JSON.parse((await service.command('run', ...flags)).stdout);
  await expect(rows(page)).toContainText([probability.toExponential(2)]);

  await page.keyboard.press('n');
  await field(page, 'Prompt').fill('Unfinished');
  await expect
    .poll(async () => (await service.call('GET', 'preferences')).draft?.form.prompt)
    .toBe('Unfinished');
  await service.stop();
  await expect(page.getByRole('alert').first()).toContainText('not answering');

  await service.start();
  await page.goto(service.url);
  await rows(page).getByRole('link').click();
  expect(await shownProbability(page)).toBe(Number(probability.toPrecision(3)));
  await page.keyboard.press('n');
  await expect(field(page, 'Prompt')).toHaveValue('Unfinished');
});

test('rename, annotate, delete with undo, and run again with changes', async ({ page, service }) => {
  const { id } = await runAudit(service, { limit: 1e-3 });
  await page.goto(service.at('history'));
  const row = rows(page).filter({ hasText: `#${id} ` });
  await expect(row).toBeVisible();

  await page.keyboard.press('ArrowDown');
  await expect(row.getByRole('link')).toBeFocused();
  await page.keyboard.press('F2');
  await field(page, 'Title').fill('Privileges');
  await field(page, 'Notes').fill('For the spring release');
  await button(page, 'Save').click();
  await expect(row.getByRole('link')).toHaveText('Privileges');
  await search(page).fill('spring');
  await expect(rows(page)).toHaveText([/Privileges/]);

  await row.getByRole('link').press('Delete');
  await expect(row).toHaveCount(0);
  await expect(service.call('GET', `audits/${id}`)).rejects.toThrow();
  await button(page, 'Undo').click();
  await expect(row).toContainText('Below the limit');

  await button(page, `Actions for audit ${id}`).click();
  await page.getByRole('menuitem', { name: 'Run again with changes' }).click();
  await expect(chips(page)).toHaveText(['␣sudo']);
  await expect(field(page, 'Limit')).toHaveValue('0.001');
  await expect(page.getByRole('switch', { name: 'Stop at the end-of-text token' })).not.toBeChecked();
});

test('10,000 audits scroll, sort, filter and select with only a screenful drawn', async ({
  page,
  newService,
}) => {
  const service = newService();
  const template = record();
  const made = Array.from({ length: 10_000 }, (_, index) => {
    const probability = 10 ** (-3 - ((index * 37) % 10_000) / 1000);
    const verdict = index % 100 === 0 ? 'above' : 'below';
    return {
      ...template,
      request: { ...template.request, title: `Case ${index + 1}` },
      result: result({ probability, interval: [probability / 2, probability * 2], verdict, examples: [] }),
    };
  });
  seedHistory(service, made);
  await page.goto((await service.start()).url);

  const shown = page.getByRole('status', { name: 'Audits shown' });
  const first = rows(page).first().getByRole('link');
  await expect(shown).toHaveText('10,000 audits');
  await expect(first).toHaveText('Case 10000');

  await rows(page).first().hover();
  await page.mouse.wheel(0, 1_000_000);
  const oldest = page.getByRole('link', { name: 'Case 1', exact: true });
  await expect(oldest).toBeInViewport();
  expect(await rows(page).count()).toBeLessThan(50);
  await oldest.click();
  await page.goBack();
  await expect(oldest).toBeInViewport();

  await button(page, 'Probability').click();
  await expect(first).toHaveText('Case 1');
  await expect(first).toBeInViewport();

  await page.getByRole('combobox', { name: 'Verdict' }).selectOption('Above the limit');
  await expect(shown).toHaveText('100 of 10,000 audits');
  await page.getByRole('checkbox', { name: 'Select all' }).click();
  await expect(page.getByText('100 selected')).toBeVisible();
  await button(page, 'Delete').click();
  await expect(page.getByText('No audit matches')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+z');
  await expect(shown).toHaveText('100 of 10,000 audits');

  await button(page, 'Clear the search and filters').click();
  await search(page).fill('case 7777');
  await expect(rows(page)).toHaveText([/Case 7777/]);
});
