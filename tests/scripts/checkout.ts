import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { inCheckout } from '../../scripts/paths.mjs';

/** A script that notes in `log` that it ran, and talks on standard output. */
const standIn = (name, body) => `
  import * as fs from 'node:fs';
  const args = process.argv.slice(2);
  fs.appendFileSync('log', ${name} + '\\n');
  console.log('chatter');
  if (process.env.FAIL === ${name}) process.exit(3);
  ${body}`;

const NPM = standIn(
  'args[0]',
  `await new Promise((resolve) => setTimeout(resolve, Number(process.env.INSTALL_MILLISECONDS ?? 0)));
  for (const folder of ['node/bin', '.bin']) {
    fs.mkdirSync('node_modules/' + folder, { recursive: true });
    if (args[0] === 'rebuild') fs.symlinkSync(process.execPath, 'node_modules/' + folder + '/node');
  }
  const omitDev = (_, entry) => (entry.dev && args.includes('--omit=dev') ? undefined : entry);
  const record = JSON.stringify(JSON.parse(fs.readFileSync('package-lock.json'), omitDev));
  if (args[0] !== 'rebuild') fs.writeFileSync('node_modules/.package-lock.json', record);`,
);

const builder = (name, folder) =>
  standIn(
    `'${name}'`,
    `fs.mkdirSync('${folder}', { recursive: true }); fs.writeFileSync('${folder}/a', '');`,
  );

const COMMAND = `
  const args = process.argv.slice(2);
  if (args[0] === 'wait') {
    let heard = 0;
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.on(signal, () => {
        // npm's echo often merges with the signal before it. This one cannot.
        if (heard++ === 0) process.kill(process.pid, signal);
        setTimeout(() => {
          console.log(signal, heard);
          process.exit(4);
        }, 300);
      });
    }
    setTimeout(() => {}, 60_000);
    console.error('waiting');
  } else if (args[0] === 'die') process.kill(process.pid, 'SIGKILL');
  else {
    console.log(JSON.stringify({ args, cwd: process.cwd() }));
    process.exitCode = Number(process.env.STATUS ?? 0);
  }`;

/** The real scripts in a folder of their own, with stand-ins for npm, the builds and the command. */
export function fakeCheckout({ nodeVersion = process.versions.node } = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tailgauge проверка ')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);

  function write(name, text, mode = 0o644) {
    fs.mkdirSync(dirname(path(name)), { recursive: true });
    fs.writeFileSync(path(name), text, { mode });
  }

  function lock(others = {}) {
    const packages = { '': {}, 'node_modules/node': { version: nodeVersion }, ...others };
    write('package-lock.json', JSON.stringify({ packages }));
  }

  /** The steps that have run since this was last called. */
  function steps() {
    const lines = fs.readFileSync(path('log'), 'utf8').split('\n').filter(Boolean);
    write('log', '');
    return lines;
  }

  function start(program, args, { env = {}, cwd = root } = {}) {
    const child = spawn(program, args, {
      cwd,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: {
        PATH: process.env.PATH,
        HOME: root,
        ONNXRUNTIME_NODE_INSTALL: 'skip',
        npm_config_update_notifier: 'false',
        npm_execpath: path('npm-cli.js'),
        npm_node_execpath: process.execPath,
        ...env,
      },
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (output[stream] += data));
    return {
      pid: child.pid,
      says: (text) => expect.poll(() => output.stderr, { timeout: 60_000 }).toContain(text),
      /** Waits for every process that shares its output, so an orphan would hold it up. */
      ended: once(child, 'close').then(([code, signal]) => ({ code, signal, ...output })),
    };
  }

  fs.cpSync(inCheckout('scripts'), path('scripts'), { recursive: true });
  fs.cpSync(inCheckout('package.json'), path('package.json'));
  lock();
  write('log', '');
  write('npm-cli.js', NPM);
  write('native/build.ts', builder('addon', 'native/build'));
  write('node_modules/electron-vite/bin/electron-vite.js', builder('app', 'out'));
  write('src-main/cli/main.ts', COMMAND);

  return {
    path,
    write,
    lock,
    steps,
    launch: (args, options?) => start(process.execPath, [path('scripts/launch.mjs'), ...args], options),
    /** Through the real npm. Launch once first, or it would really install. */
    npmRun: (args, options?) => start('npm', ['run', '-s', 'tailgauge', '--', ...args], options),
  };
}
