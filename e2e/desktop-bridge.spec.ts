import { dirname } from 'node:path';
import { MODEL, QUICK } from './support/audits.ts';
import { button, runToEnd, sentence } from './support/screens.ts';
import { expect, test } from './support/test.ts';

test('with the desktop’s bridge, the page follows the menu and uses the native dialogs', async ({
  page,
  service,
}) => {
  await page.addInitScript((folder) => {
    globalThis.tailgauge = {
      chooseFolder: async () => folder,
      saveFile: async (name, bytes) => `${name}, which starts ${new TextDecoder().decode(bytes.slice(0, 4))}`,
      onCommand(listener) {
        globalThis.send = listener;
        return () => delete globalThis.send;
      },
    };
  }, MODEL);
  const send = (command) =>
    page.evaluate(
      ({ text, ...rest }) => globalThis.send({ ...rest, bytes: new TextEncoder().encode(text) }),
      command,
    );
  const heading = page.getByRole('heading', { level: 1 });

  await page.goto(service.at('start'));
  await expect(heading).toBeVisible();
  await send({ type: 'new-audit' });
  await button(page, 'Choose folder…').click();
  await expect(page.getByRole('combobox', { name: 'Model' })).toHaveValue(MODEL);

  await send({ type: 'show-history' });
  await expect(heading).toHaveText('History');
  const text = JSON.stringify({ ...QUICK, model: './tiny-gpt2' });
  await send({ type: 'open-audit', name: 'audit.json', folder: dirname(MODEL), text });
  await expect(sentence(page)).toContainText('“␣sudo”');
  await runToEnd(page);

  const id = Number(page.url().split('/').at(-1));
  await send({ type: 'show-history' });
  await send({ type: 'show-audit', id });
  await send({ type: 'export-report' });
  await button(page, 'Export PDF').click();
  await expect(page.getByText(`Saved to tailgauge-audit-${id}.pdf, which starts %PDF`)).toBeVisible();
});
