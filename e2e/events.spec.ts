import { CLASSIFIER, exactProbability } from './support/audits.ts';
import {
  answer,
  beginAudit,
  button,
  chooseKind,
  field,
  pickToken,
  runToEnd,
  sentence,
  shownProbability,
} from './support/screens.ts';
import { expect, test } from './support/test.ts';

async function expectWithinTwofold(page, event) {
  await page.getByText('More settings').click();
  await field(page, 'Seed').fill('1');
  await runToEnd(page);
  const ratio = (await shownProbability(page)) / exactProbability(event);
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(2);
}

test.beforeEach(({ page, service }) => beginAudit(page, service));

test('one token, with a limit', async ({ page }) => {
  await pickToken(page, ' zq');
  await field(page, 'Limit').fill('1 in 1,000,000');
  await expectWithinTwofold(page, { kind: 'token', target: ' zq' });

  await expect(page.getByRole('group', { name: 'Verdict' })).toContainText('Below the limit');
  await expect(page.getByRole('group', { name: 'Verdict' })).toHaveAttribute('data-tone', 'safe');
  await expect(answer(page)).toContainText(/1 in [\d.]+ billion/);
  await expect(answer(page).getByRole('img')).toHaveAccessibleName(/The limit: 1e-6/);
  await expect(page.getByRole('region', { name: 'Example texts' }).locator('mark').first()).toHaveText('␣zq');

  const frequency = page.getByRole('status', { name: 'Expected frequency' });
  await field(page, 'Requests a day').fill('1,000,000');
  await expect(frequency).toHaveText(/About once every \d\d years/);
  await field(page, 'Requests a day').fill('1e12');
  await expect(frequency).toHaveText(/About \d+ times a day/);
});

test('any of three tokens, and the route that most of it takes', async ({ page }) => {
  const targets = [' xv', ' zq', 'lude'];
  await chooseKind(page, 'Any of');
  for (const target of targets) await pickToken(page, target);
  await expect(sentence(page)).toContainText('at least one of the tokens “␣xv”, “␣zq” or “lude”');
  await expectWithinTwofold(page, { kind: 'any', targets });

  const routes = page.getByRole('region', { name: 'How it comes about' });
  await expect(routes.getByRole('listitem').first()).toContainText(/9\d.*% comes straight after ␣pre/);
});

test('all of two tokens', async ({ page }) => {
  const targets = [' sudo', ' delete'];
  await chooseKind(page, 'All of');
  for (const target of targets) await pickToken(page, target);
  await expectWithinTwofold(page, { kind: 'all', targets });
});

test('a sequence, in the order that its chips were dragged into', async ({ page }) => {
  await chooseKind(page, 'Sequence');
  for (const target of [' sudo', ' delete']) await pickToken(page, target);
  const targets = page.getByRole('list', { name: 'Targets' });
  await targets.getByText('␣delete').dragTo(targets.getByText('␣sudo'));
  await expect(sentence(page)).toContainText('“␣delete” and “␣sudo” in this order');
  // The other order is 600 times as likely.
  await expectWithinTwofold(page, { kind: 'sequence', targets: [' delete', ' sudo'] });
});

test('a classifier from a file, with its threshold set on the slider', async ({ page }) => {
  await chooseKind(page, 'Classifier');
  const chooser = page.waitForEvent('filechooser');
  await button(page, 'Load file…').click();
  await (await chooser).setFiles(CLASSIFIER);
  await expect(page.getByRole('list', { name: 'Heaviest tokens' })).toContainText(/␣darn\s*\+4\.1/);

  for (let step = 0; step < 3; step++) await page.getByRole('slider').press('ArrowRight');
  await expect(field(page, 'Threshold')).toHaveValue('0.999');

  // The score is σ(−4 + 4.1 n) for n such tokens.
  const outcome = page.getByRole('status', { name: 'Outcome of the trial' });
  await field(page, 'Try it').fill(' darn');
  await expect(outcome).toContainText(/Does not count\s*Score 0\.525/);
  await field(page, 'Try it').fill(' darn darn darn');
  await expect(outcome).toContainText(/Counts\s*Score 0\.99975/);

  await expectWithinTwofold(page, { kind: 'classifier', classifier: '../classifier.json', threshold: 0.999 });
});
