import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const spies = (...names) => Object.fromEntries(names.map((name) => [name, vi.fn()]));

/** Emits an event that listeners can cancel, and tells whether it went ahead. */
export function proceeds(emitter, name, details = {}) {
  const event = { ...details, preventDefault: vi.fn() };
  emitter.emit(name, event);
  return event.preventDefault.mock.calls.length === 0;
}

/** A stand-in for Electron, which follows its documented order of events when an app quits. */
export function fakeElectron() {
  const windows = [];
  const notifications = [];
  const handlers = new Map();
  const blockers = new Set();
  const ipcRenderer = new EventEmitter();

  const session = {
    ...spies('setPermissionCheckHandler', 'setPermissionRequestHandler'),
    ...spies('setSpellCheckerLanguages', 'setSpellCheckerEnabled'),
    webRequest: spies('onBeforeRequest'),
  };

  class BrowserWindow extends EventEmitter {
    destroyed = false;
    webContents = Object.assign(new EventEmitter(), spies('setWindowOpenHandler'), {
      session,
      send: (channel, ...args) => ipcRenderer.emit(channel, { sender: ipcRenderer }, ...args),
    });

    constructor(options) {
      super();
      const alive = () => {
        if (this.destroyed) throw new Error('Object has been destroyed');
      };
      for (const name of ['show', 'hide', 'restore', 'isMinimized', 'setProgressBar'])
        this[name] = vi.fn(alive);
      this.options = options;
      this.loadURL = vi.fn(async () => {});
      windows.push(this);
    }

    isDestroyed = () => this.destroyed;
    close = () => (this.destroyed ||= proceeds(this, 'close'));
  }

  class Notification extends EventEmitter {
    static isSupported = () => true;
    constructor(options) {
      super();
      Object.assign(this, options);
    }
    show = () => notifications.push(this);
  }

  const app = Object.assign(new EventEmitter(), {
    ...spies('exit', 'setPath', 'enableSandbox', 'setAboutPanelOptions'),
    commandLine: spies('appendSwitch'),
    getPath: (name) => `/${name}`,
    requestSingleInstanceLock: vi.fn(() => true),
    whenReady: async () => void app.emit('session-created', session),
    quit() {
      const closed = proceeds(app, 'before-quit') && windows.every((window) => window.close());
      if (closed && proceeds(app, 'will-quit')) app.exit(0);
    },
  });

  const state = { windows, notifications, blockers, session, page: { url: '' }, exposed: {} };

  ipcRenderer.invoke = (channel, ...args) =>
    handlers
      .get(channel)({ senderFrame: state.page }, ...args)
      .catch((error) => Promise.reject(new Error(`Error invoking remote method '${channel}': ${error}`)));

  let nextBlocker = 0;
  return {
    state,
    app,
    BrowserWindow,
    Notification,
    ipcRenderer,
    ipcMain: { handle: (channel, handler) => handlers.set(channel, handler) },
    contextBridge: { exposeInMainWorld: (key, value) => (state.exposed[key] = value) },
    dialog: spies('showOpenDialog', 'showSaveDialog', 'showMessageBox', 'showErrorBox'),
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
    shell: { openExternal: vi.fn(async () => {}), showItemInFolder: vi.fn() },
    powerSaveBlocker: {
      start() {
        blockers.add(nextBlocker);
        return nextBlocker++;
      },
      stop: (id) => blockers.delete(id),
    },
  };
}
