import { existsSync, lstatSync, readFileSync, rmSync } from 'node:fs';
import { FOLLOW_PARENT, runStep, say } from './child.mjs';
import { ensureCuda } from './cuda.mjs';
import { ensure } from './lock.mjs';
import { inCheckout, PINNED_NODE } from './paths.mjs';

/** @typedef {Record<string, { version?: string, optional?: boolean, dev?: boolean }>} Packages */

// npm writes this last, as its record of a finished install, so one made by hand counts too.
const INSTALL_RECORD = inCheckout('node_modules/.package-lock.json');

/**
 * @param {string} lockFile
 * @returns {Packages}
 */
const readPackages = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages;

const lockedPackages = readPackages(inCheckout('package-lock.json'));

export const PINNED_NODE_VERSION = lockedPackages['node_modules/node'].version;

/** @returns {Packages | null} */
function installedPackages() {
  try {
    return readPackages(INSTALL_RECORD);
  } catch {
    return null;
  }
}

/** @param {boolean} withTools */
function hasPackages(withTools) {
  const installed = installedPackages();
  if (!installed) return false;
  return Object.entries(lockedPackages).every(([folder, { version, optional, dev }]) => {
    if (!(folder in installed)) return folder === '' || optional || (dev && !withTools);
    return installed[folder].version === version && existsSync(inCheckout(folder));
  });
}

const hasNode = () => existsSync(PINNED_NODE) && existsSync(inCheckout('node_modules/.bin/node'));

/** @param {string[]} command */
function npm(...command) {
  // The log level is set because `npm run -s` would hand down its silence, errors included.
  const args = [...command, '--loglevel=error', '--no-audit', '--no-fund'];
  const advice = 'The packages could not be installed. Check that npm reaches its registry, then try again.';
  const { npm_execpath: script = '', npm_node_execpath: node = '' } = process.env;
  return script.endsWith('npm-cli.js') && existsSync(node)
    ? runStep(node, [...FOLLOW_PARENT, script, ...args], advice)
    : runStep('npm', args, advice, { shell: process.platform === 'win32' });
}

/** Once they are there, the development packages are kept up to date with the rest. */
const hasTools = () => Object.values(installedPackages() ?? {}).some(({ dev }) => dev);

/** @param {boolean} withTools */
async function installPackages(withTools) {
  say('Installing packages, which can take a few minutes…');
  // Updating in place spares the commands that are running. Only a finished install can be updated.
  const command = installedPackages() ? ['install', '--no-save'] : ['ci'];
  const scope = withTools ? '--include=dev' : '--omit=dev';
  rmSync(INSTALL_RECORD, { force: true });
  // Install scripts would fetch CUDA for onnxruntime-node and run node-gyp for better-sqlite3.
  await npm(...command, scope, '--include=optional', '--ignore-scripts', '--engine-strict=false');
}

async function installNode() {
  say(`Installing Node ${PINNED_NODE_VERSION} for Tailgauge…`);
  await npm('rebuild', 'node', '--ignore-scripts=false');
}

/**
 * Brings node_modules in line with the lock file.
 * @param {boolean} withTools The development packages too, which are most of an install's time.
 */
export async function ensureDependencies(withTools) {
  // A link leads to another checkout's packages, which npm would remove from under it.
  if (lstatSync(inCheckout('node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) return;
  await ensure(
    () => hasPackages(withTools || hasTools()),
    () => installPackages(withTools || hasTools()),
  );
  await ensure(hasNode, installNode);
  await ensureCuda();
}
