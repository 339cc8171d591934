import { _electron, expect, test as base } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { findElectron, findObstacle } from '../scripts/electron.mjs';
import { ROOT } from '../scripts/paths.mjs';

/** The program of a packed app, to test in place of the checkout. */
const packed = process.env.TAILGAUGE_APP;
const executablePath = packed ?? findElectron();
const obstacle = executablePath ? findObstacle() : 'there is no binary ("npx install-electron" fetches it).';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright requires the pattern.
  async app({}, use, { outputDir }) {
    const env = { ...process.env, TAILGAUGE_HOME: outputDir };
    delete env.ELECTRON_RUN_AS_NODE;
    const app = await _electron.launch({
      executablePath,
      args: packed ? [] : [ROOT],
      env,
      chromiumSandbox: true,
    });
    await use(app);
    await app.close();
  },
  async window({ app }, use) {
    const window = await app.firstWindow();
    await expect(window.getByRole('main')).toBeVisible();
    await use(window);
  },
});

// A release must not pass by skipping.
test.skip(!packed && obstacle !== undefined, `Electron cannot start: ${obstacle}`);

test('the window has the bridge and the history, and no Node', async ({ window }) => {
  const seen = await window.evaluate(async () => ({
    bridge: Object.keys(globalThis.tailgauge).sort(),
    node: [typeof globalThis.require, typeof globalThis.process],
    history: (await fetch('api/audits')).status,
  }));
  expect(seen).toEqual({
    bridge: ['chooseFolder', 'onCommand', 'saveFile'],
    node: ['undefined', 'undefined'],
    history: 200,
  });
});

test('the engine runs from the window', async ({ window }) => {
  const request = { model: `${ROOT}/tests/fixtures/tiny-gpt2`, prompt: 'Once upon', length: 5, count: 2 };
  const continuations = await window.evaluate(async (body) => {
    const headers = { 'content-type': 'application/json' };
    return (await fetch('api/preview/continuations', { method: 'POST', headers, body })).json();
  }, JSON.stringify(request));
  expect(continuations).toHaveLength(2);
});

test('the menu leads to the history', async ({ app, window }) => {
  await app.evaluate(({ Menu }) =>
    Menu.getApplicationMenu()
      .items.flatMap(({ submenu }) => submenu?.items ?? [])
      .find(({ label }) => label === 'History')
      .click(),
  );
  await expect(window).toHaveURL(/history/);
});

test('a file is saved through the native dialog', async ({ app, window }, testInfo) => {
  const file = testInfo.outputPath('saved.txt');
  await app.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
  }, file);
  await window.evaluate(() => globalThis.tailgauge.saveFile('saved.txt', new TextEncoder().encode('kept')));
  expect(readFileSync(file, 'utf8')).toBe('kept');
});
