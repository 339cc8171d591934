import { MODEL, QUICK } from './audits.ts';
import { expect } from './test.ts';

export const field = (page, name: string) => page.getByRole('textbox', { name, exact: true });
export const button = (page, name: string) => page.getByRole('button', { name, exact: true });
export const status = (page) => page.getByRole('status', { name: 'Status' });
export const answer = (page) => page.getByRole('region', { name: 'Answer' });
export const sentence = (page) => page.getByRole('status', { name: 'The event in words' });
export const chips = (page) => page.getByRole('list', { name: 'Targets' }).locator('.handle');
export const rows = (page) => page.getByRole('table', { name: 'Audits' }).locator('tr[data-index]');

export async function chooseModel(page, model = MODEL) {
  await page.getByRole('combobox', { name: 'Model' }).fill(model);
  await page.getByRole('option', { name: model }).first().click();
}

/** Opens the form and fills in what the fixture's exact answers assume. */
export async function beginAudit(page, service) {
  await page.goto(service.at('new'));
  await chooseModel(page);
  await field(page, 'Prompt').fill(QUICK.prompt);
  await field(page, 'Length').fill(String(QUICK.length));
  await page.getByRole('switch', { name: 'Stop at the end-of-text token' }).uncheck();
}

export async function chooseKind(page, name: string) {
  await page.getByRole('radio', { name, exact: true }).check();
}

/** Searches for a word without its leading space, as people do, and picks the token that has one. */
export async function pickToken(page, text: string) {
  await page.getByRole('combobox', { name: 'Find a token' }).fill(text.trim());
  await page
    .getByRole('listbox', { name: 'Matching tokens' })
    .getByText(text.replace(' ', '␣'), { exact: true })
    .click();
}

/** Presses a button that asks for a file, and gives it one. */
export async function upload(page, opener: string, name: string, buffer: Buffer) {
  const chooser = page.waitForEvent('filechooser');
  await button(page, opener).click();
  await (await chooser).setFiles({ name, mimeType: 'text/plain', buffer });
}

export async function runToEnd(page) {
  await page.getByRole('button', { name: /^(Run|Queue) audit$/ }).click();
  await expect(status(page)).toHaveText('Done', { timeout: 180_000 });
}

/** The headline figure, read back from `1.44 × 10⁻⁸` or `0.236`. */
export async function shownProbability(page): Promise<number> {
  const text = await page.getByTestId('probability').innerText();
  return Number(
    text
      .normalize('NFKC')
      .replace(/\s×\s10/, 'e')
      .replace('−', '-'),
  );
}

/** How many of a chart's pixels have a hue. Axes and labels are grey, so only data counts. */
export function colouredPixels(chart): Promise<number> {
  return chart.locator('canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 128 && Math.abs(data[at] - data[at + 2]) > 60) count++;
    }
    return count;
  });
}
