import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { fakeElectron } from './fake-electron.ts';

export const ORIGIN = 'http://127.0.0.1:4100';

/** Starts the real shell and preload on stand-ins for Electron and the service. */
export async function launchShell({ platform = 'linux', arrange = (_fakes) => {} } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'tailgauge-desktop-'));
  const electron = fakeElectron();
  const service = {
    url: `${ORIGIN}/?token=secret`,
    isBusy: vi.fn(() => false),
    subscribe: vi.fn(),
    close: vi.fn(async () => {}),
  };
  const startService = vi.fn(async () => service);
  arrange({ ...electron, startService });

  vi.resetModules();
  vi.doMock('electron', () => electron);
  vi.doMock('../../src-main/service/start.ts', () => ({ startService }));
  const { startShell } = await import('../../src-main/desktop/shell.ts');
  await import('../../src-main/desktop/preload.ts');

  const signals = {};
  vi.stubEnv('TAILGAUGE_HOME', home);
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  vi.spyOn(process, 'on').mockImplementation((signal, listener) => (signals[signal] = listener));
  onTestFinished(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    rmSync(home, { recursive: true });
  });
  await startShell();

  const { windows, page, exposed } = electron.state;
  page.url = `${ORIGIN}/secret/#/history`;
  const commands = [];
  const stopListening = exposed.tailgauge.onCommand((...args) => commands.push(...args));
  return {
    ...electron,
    ...electron.state,
    home,
    service,
    startService,
    signals,
    commands,
    stopListening,
    window: windows[0],
    bridge: exposed.tailgauge,
    press: (keysOrLabel) =>
      electron.Menu.setApplicationMenu.mock.lastCall[0]
        .flatMap(({ submenu }) => submenu ?? [])
        .find((item) => [item.accelerator, item.label].includes(keysOrLabel))
        .click(),
  };
}
