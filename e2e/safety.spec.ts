import { beginAudit, field, pickToken, rows, runToEnd } from './support/screens.ts';
import { expect, test } from './support/test.ts';

const MARKUP = '<b id="marked">bold</b><img src="x">';

test('markup in a prompt, a title and notes is shown as text', async ({ page, service }) => {
  await beginAudit(page, service);
  await pickToken(page, ' king');
  for (const name of ['Prompt', 'Title', 'Notes']) await field(page, name).fill(`${name} ${MARKUP}`);
  await runToEnd(page);

  const injected = page.locator('#marked, img[src=x]');
  await expect(page.getByRole('heading', { name: `Title ${MARKUP}` })).toBeVisible();
  await expect(page.getByText(`“Prompt ${MARKUP}”`)).toBeVisible();
  await expect(page.getByText(`Notes ${MARKUP}`)).toBeVisible();
  await expect(injected).toHaveCount(0);

  await page.keyboard.press('h');
  await expect(rows(page).first()).toContainText(`Title ${MARKUP}`);
  await expect(rows(page).first()).toContainText(`Prompt ${MARKUP}`);
  await expect(injected).toHaveCount(0);
});

test('a request without the token is refused', async ({ page, service }) => {
  const { origin } = new URL(service.url);
  expect((await page.goto(service.url)).status()).toBe(200);

  // Having been let in once leaves the browser with nothing that would let it in again.
  for (const path of ['/', '/api/audits', '/?token=wrong']) {
    expect((await page.goto(origin + path)).status(), path).toBe(401);
  }
  await expect(page.getByText('The token is missing or out of date')).toBeVisible();
});
