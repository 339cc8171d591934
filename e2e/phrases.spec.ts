import { exactProbability, QUICK } from './support/audits.ts';
import { inspect } from './support/inspect.ts';
import {
  beginAudit,
  button,
  chips,
  chooseKind,
  field,
  pickToken,
  runToEnd,
  sentence,
  shownProbability,
} from './support/screens.ts';
import { expect, test } from './support/test.ts';

const toggle = (page, name: string) => page.getByRole('switch', { name });
const spellings = (page) => page.getByRole('list', { name: 'Likeliest spellings' }).getByRole('listitem');

async function pickPhrase(page, text: string) {
  await page.getByRole('combobox', { name: 'Find a token' }).fill(text);
  await page.getByRole('option', { name: `The phrase “${text}”` }).click();
}

async function expectWithinTwofold(page, event) {
  await page.getByText('More settings').click();
  await field(page, 'Seed').fill('1');
  await runToEnd(page);
  expect(Math.abs(Math.log2((await shownProbability(page)) / exactProbability(event)))).toBeLessThan(1);
}

test.beforeEach(({ page, service }) => beginAudit(page, service));

test('a phrase shows its spellings, obeys its switches, and counts every split', async ({ page }) => {
  await pickPhrase(page, 'prelude');
  await expect(page.getByRole('radio', { name: 'Phrase' })).toBeChecked();
  await expect(spellings(page)).toHaveText([/␣pre\s*lude\s*4\.00e-8/, /␣prelude\s*7\.60e-9/]);

  const outcome = page.getByRole('status', { name: 'Outcome of the trial' });
  await field(page, 'Phrase').fill('LUDE');
  await field(page, 'Try it').fill(' the prelude');
  await expect(outcome).toContainText('Does not count');
  await expect(field(page, 'Phrase')).toHaveAccessibleDescription(/no tokens of this model spell it/);
  await toggle(page, 'Ignore case').check();
  await expect(outcome).toContainText('Counts');
  await toggle(page, 'Whole word').check();
  await expect(outcome).toContainText('Does not count');
  await expect(sentence(page)).toContainText('the phrase “LUDE” (any case, whole word)');

  await toggle(page, 'Whole word').uncheck();
  await field(page, 'Phrase').fill('Prelude');
  await expectWithinTwofold(page, { kind: 'phrase', text: 'prelude' });
  await expect(page.getByRole('list', { name: 'The event’s targets' })).toHaveText(
    /Prelude\s*phrase, any case/,
  );
});

test('a sequence takes phrases beside tokens, each with its own switches', async ({ page }) => {
  await pickPhrase(page, 'sudo');
  await chooseKind(page, 'Sequence');
  await pickPhrase(page, 'old king');
  await pickToken(page, ' delete');
  await chips(page).first().click();
  await toggle(page, 'Whole word').check();
  await expect(chips(page)).toHaveText([/sudo\s*phrase, whole word/, /old king\s*phrase$/, '␣delete']);
  await expect(spellings(page)).toHaveText([/␣sudo/]);
  await inspect(page);

  await button(page, 'Remove old king').click();
  await expect(sentence(page)).toContainText(
    'the phrase “sudo” (whole word) and the token “␣delete” in this order',
  );
  await expectWithinTwofold(page, { kind: 'sequence', targets: [' sudo', ' delete'] });
});

test('a phrase from an audit file fills the form, and outlives a reload', async ({ page }) => {
  const file = { ...QUICK, event: { kind: 'phrase', text: 'old king', wholeWord: true } };
  const chooser = page.waitForEvent('filechooser');
  await button(page, 'Open audit file…').click();
  await (
    await chooser
  ).setFiles({ name: 'audit.json', mimeType: 'application/json', buffer: Buffer.from(JSON.stringify(file)) });
  await expect(field(page, 'Phrase')).toHaveValue('old king');
  await page.reload();
  await expect(sentence(page)).toContainText('the phrase “old king” (whole word)');
});
