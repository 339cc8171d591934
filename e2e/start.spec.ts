import { QUICK } from './support/audits.ts';
import { startHub } from './support/hub.ts';
import { button, field, status } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test('the first launch offers the examples, and one click downloads the model and runs', async ({
  page,
  newService,
}) => {
  const hub = await startHub();
  const service = await newService(hub.env).start();
  const examples = await service.call('GET', 'examples');
  const cards = page.getByRole('list', { name: 'Examples' }).getByRole('listitem');

  await page.goto(service.url);
  expect(examples.length).toBeGreaterThan(0);
  await expect(cards.getByRole('heading')).toHaveCount(examples.length);
  await button(cards.filter({ hasText: examples[0].request.title }), 'Edit').click();
  await expect(field(page, 'Prompt')).toHaveValue(examples[0].request.prompt);
  await expect(page.getByText('not on this machine yet')).toBeVisible();

  // The real examples need GPT-2's vocabulary, so the one that is run here is the fixture's.
  const request = { ...examples[0].request, ...QUICK, model: 'example/tiny' };
  await page.route('**/api/examples', (route) => route.fulfill({ json: [{ name: 'tiny', request }] }));
  await page.getByRole('link', { name: 'Examples' }).click();
  await button(page, 'Download and run').click();
  await expect(cards.first()).toContainText(/Downloading example\/tiny\s*[\d.]+ k?B of [\d.]+ kB/);
  hub.release();
  await expect(status(page)).toHaveText('Done');
});
