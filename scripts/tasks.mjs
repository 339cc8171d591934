// What each npm script does, under the pinned Node and with the packages installed.
import './follow-parent.mjs';
import './signal-echo.mjs';
import { readdirSync } from 'node:fs';
import { enableCompileCache } from 'node:module';
import { delimiter } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ADDON, APP, ensureBuilt, LIB } from './builds.mjs';
import { exitLike, FOLLOW_PARENT, run, runStep, say } from './child.mjs';
import { inCheckout, PINNED_NODE, ROOT } from './paths.mjs';

const [task, ...taskArgs] = process.argv.slice(2);

const COMMAND = 'src-main/cli/main.ts';

const TOOLS = {
  'electron-builder': 'electron-builder/cli.js',
  eslint: 'eslint/bin/eslint.js',
  playwright: '@playwright/test/cli.js',
  prettier: 'prettier/bin/prettier.cjs',
  'svelte-check': 'svelte-check/bin/svelte-check',
  tsc: 'typescript/bin/tsc',
  vitest: 'vitest/vitest.mjs',
};

/**
 * Runs a development tool, and ends this process as it ended unless it passes.
 * @param {keyof typeof TOOLS} name
 * @param {string[]} args
 */
async function tool(name, ...args) {
  const outcome = await run(PINNED_NODE, [
    ...FOLLOW_PARENT,
    inCheckout('node_modules', TOOLS[name]),
    ...args,
  ]);
  if (outcome.code !== 0) exitLike(outcome);
  if (outcome.stoppedBy) exitLike({ code: null, signal: outcome.stoppedBy });
}

async function build() {
  await ensureBuilt(ADDON);
  await ensureBuilt(APP);
}

async function prepare() {
  await build();
  await ensureBuilt(LIB);
}

/**
 * Runs a program of ours in this process, as if Node had been started on it.
 * @param {string} file
 * @param {string[]} args
 */
async function runProgram(file, args) {
  await ensureBuilt(ADDON);
  const entry = inCheckout(file);
  process.argv = [process.execPath, entry, ...args];
  await import(pathToFileURL(entry).href);
}

/** @param {string[]} args */
async function bench([name, ...args]) {
  const names = readdirSync(inCheckout('bench')).flatMap((file) => file.match(/^.+(?=\.ts$)/) ?? []);
  if (names.includes(name)) return runProgram(`bench/${name}.ts`, args);
  say(`Name a benchmark, as in "npm run bench -- speed". There are: ${names.join(', ')}.`);
  process.exit(2);
}

/** @param {string[]} args */
async function testUnits(args) {
  await ensureBuilt(ADDON);
  await tool('vitest', 'run', ...args);
}

/** @param {string[]} args */
async function testInBrowser(args) {
  const { findChromium, NO_CHROMIUM } = await import('./chromium.mjs');
  if (!findChromium()) {
    say(NO_CHROMIUM);
    process.exit(1);
  }
  await build();
  await tool('playwright', 'test', ...args);
}

/** @type {Record<string, (args: string[]) => Promise<void>>} */
const TASKS = {
  async tailgauge(args) {
    if (args[0] === 'serve') await build();
    await runProgram(COMMAND, args);
  },
  async start(args) {
    await build();
    const { runDesktop } = await import('./electron.mjs');
    const obstacle = await runDesktop();
    say(`The desktop window cannot open: ${obstacle}\nServing the same app to a browser instead.`);
    await runProgram(COMMAND, ['serve', ...args]);
  },
  build,
  prepare,
  async dist(args) {
    await prepare();
    await tool('electron-builder', '--publish=never', ...args);
  },
  record: (args) => runProgram('scripts/record.ts', args),
  async test(args) {
    await build();
    await testUnits(args);
    await testInBrowser([]);
  },
  'test:unit': testUnits,
  'test:e2e': testInBrowser,
  async 'test:install'(args) {
    await prepare();
    await tool('vitest', 'run', '--config=tests/install/vitest.config.ts', ...args);
  },
  async 'test:sanitized'(args) {
    const { SANITIZED_FOLDER, sanitizedEnvironment } = await import('../native/sanitizers.ts');
    say(`Building the addon with sanitisers, in ${SANITIZED_FOLDER}…`);
    await runStep(PINNED_NODE, [...FOLLOW_PARENT, ...ADDON.command, '--sanitize'], ADDON.advice);
    Object.assign(process.env, sanitizedEnvironment());
    await tool('vitest', 'run', ...(args.length ? args : ['tests/native']));
  },
  bench,
  format: (args) => tool('prettier', '--write', '--log-level=warn', ...(args.length ? args : ['.'])),
  'format:check': () => tool('prettier', '--check', '.'),
  lint: (args) => tool('eslint', '--max-warnings=0', ...args),
  async typecheck() {
    await tool('tsc');
    await tool('svelte-check', '--workspace=src-renderer', '--tsconfig=tsconfig.json', '--fail-on-warnings');
  },
};

// npm moves to the checkout, but the user's paths start where they typed the command.
const { npm_lifecycle_event: script, INIT_CWD: typedIn } = process.env;
if (script === task && typedIn && process.cwd() === ROOT) process.chdir(typedIn);

// Both go through the environment, so that the engine and the tools get them too.
process.env.PATH = [inCheckout('node_modules/.bin'), process.env.PATH].join(delimiter);
process.env.NODE_COMPILE_CACHE ??= inCheckout('.cache/compiled');
enableCompileCache();

await TASKS[task](taskArgs);
