import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { exitLike, FOLLOW_PARENT, run, say } from './child.mjs';
import { fingerprint } from './fingerprint.mjs';
import { ensure } from './lock.mjs';
import { inCheckout, PINNED_NODE, ROOT } from './paths.mjs';

const PACKAGE = 'node_modules/electron';
const DOWNLOADS = '.cache/electron-download';

/** A download that writes nothing for this long is given up. */
const STALL_MILLISECONDS = 8_000;
/** A failure this soon after the launch is a failure to start. */
const STARTUP_MILLISECONDS = 15_000;

/** The binary's path, if it is there. Importing `electron` to ask would start a download. */
export function findElectron() {
  const pointer = inCheckout(PACKAGE, 'path.txt');
  if (!existsSync(pointer)) return undefined;
  const binary = inCheckout(PACKAGE, 'dist', readFileSync(pointer, 'utf8'));
  return existsSync(binary) ? binary : undefined;
}

/** Why no window can open in this session, whatever is installed. */
export function findObstacle() {
  const { platform, env, getuid } = process;
  if (platform !== 'linux') return undefined;
  if (!env.DISPLAY && !env.WAYLAND_DISPLAY) return 'there is no display.';
  if (getuid?.() === 0) return "Electron's sandbox does not run as root.";
  return undefined;
}

/** Runs Electron's own installer, which would wait for minutes on a network that drops its packets. */
async function download() {
  say('Downloading Electron…');
  const folder = inCheckout(DOWNLOADS);
  mkdirSync(folder, { recursive: true });
  const stall = new AbortController();
  let written = '';
  const watch = setInterval(() => {
    const before = written;
    written = fingerprint([DOWNLOADS, `${PACKAGE}/dist`]);
    if (written === before) stall.abort();
  }, STALL_MILLISECONDS);
  try {
    const { stoppedBy } = await run(PINNED_NODE, [...FOLLOW_PARENT, `${PACKAGE}/install.js`], {
      stdio: 'ignore',
      env: { ELECTRON_GET_USE_PROXY: 'true', ...process.env, TMPDIR: folder, TEMP: folder },
      signal: stall.signal,
    });
    if (stoppedBy) exitLike({ code: null, signal: stoppedBy });
  } catch (error) {
    if (!stall.signal.aborted) throw error;
  } finally {
    clearInterval(watch);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/**
 * Runs the desktop app and ends this process with it. It returns only if the app cannot start.
 * @returns {Promise<string>} The cause.
 */
export async function runDesktop() {
  const obstacle = findObstacle();
  if (obstacle) return obstacle;

  await ensure(() => findElectron() !== undefined, download);
  const binary = findElectron();
  if (!binary) return 'Electron could not be downloaded. "npx install-electron" tries again and shows why.';

  const launchedAt = performance.now();
  const outcome = await run(binary, [ROOT], {
    cwd: process.cwd(),
    // Terminals inside Electron editors set the first, which would turn Electron into plain Node.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, TAILGAUGE_LAUNCHER: String(process.pid) },
    // Out of the terminal's job, it hears Ctrl-C once, from us. A second would kill it outright.
    detached: process.platform !== 'win32',
  }).catch((/** @type {Error} */ error) => error);

  if (outcome instanceof Error) return `Electron could not be run (${outcome.message}).`;
  const started = performance.now() - launchedAt > STARTUP_MILLISECONDS;
  if (started || outcome.code === 0 || outcome.stoppedBy) exitLike(outcome);
  return `Electron ended at once, with ${outcome.signal ?? `status ${outcome.code}`}.`;
}
