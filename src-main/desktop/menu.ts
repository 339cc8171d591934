import { Menu, shell, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { logPath } from '../system/log.ts';
import { openAuditFile } from './dialogs.ts';
import { sendCommand } from './window.ts';

const SEPARATOR = { type: 'separator' } as const;

export function installMenu(window: BrowserWindow): void {
  const isMac = process.platform === 'darwin';
  const item = (label: string, key: string, click: () => void) => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click,
  });

  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        item('New Audit', 'N', () => sendCommand(window, { type: 'new-audit' })),
        item('Open Audit File…', 'O', () => openAuditFile(window)),
        item('Export Report…', 'E', () => sendCommand(window, { type: 'export-report' })),
        SEPARATOR,
        isMac ? { role: 'close' } : { role: 'quit', accelerator: 'Ctrl+Q' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        // As in each platform's browsers. Cmd+H hides an app, and Ctrl+Y is Redo.
        item('History', isMac ? 'Y' : 'H', () => sendCommand(window, { type: 'show-history' })),
        SEPARATOR,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
        SEPARATOR,
        { role: 'reload' },
        { role: 'toggleDevTools' },
      ],
    },
    { role: 'windowMenu' },
  ];
  if (isMac) template.unshift({ role: 'appMenu' });
  const showLog = { label: 'Show Log File', click: () => shell.showItemInFolder(logPath()) };
  template.push({ role: 'help', submenu: isMac ? [showLog] : [showLog, { role: 'about' }] });
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
