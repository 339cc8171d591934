import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { ROOT } from './paths.mjs';

/**
 * @typedef {object} Outcome
 * @property {number | null} code
 * @property {NodeJS.Signals | null} signal What killed it.
 * @property {NodeJS.Signals | null} stoppedBy What we were sent, and passed on, while it ran.
 */

/** @typedef {import('node:child_process').SpawnOptions} SpawnOptions */

/** @type {NodeJS.Signals[]} */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Node's arguments for a child that must not outlive us. */
export const FOLLOW_PARENT = ['--import', new URL('follow-parent.mjs', import.meta.url).href];

/** @param {string} message */
export function say(message) {
  process.stderr.write(`${message}\n`);
}

/**
 * Runs a program to its end, passing on the signals that ask us to stop.
 * @param {string} program
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 * @returns {Promise<Outcome>}
 */
export async function run(program, args, options) {
  const child = spawn(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  /** @type {NodeJS.Signals | null} */
  let stoppedBy = null;
  /** @param {NodeJS.Signals} signal */
  const passOn = (signal) => {
    stoppedBy = signal;
    // Windows gives Ctrl-C to the whole console, and its kill allows no cleaning up.
    if (process.platform !== 'win32') child.kill(signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, passOn);
  try {
    const [code, signal] = await once(child, 'exit');
    return { code, signal, stoppedBy };
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, passOn);
  }
}

/**
 * Ends this process as a child ended.
 * @param {Pick<Outcome, 'code' | 'signal'>} outcome
 * @returns {never}
 */
export function exitLike({ code, signal }) {
  if (!signal) process.exit(code);
  process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

/**
 * Runs one step of the set-up, and ends this process unless it succeeds. Standard input and output
 * belong to the user's command, so the step gets neither.
 * @param {string} program
 * @param {string[]} args
 * @param {string} advice What to say if it fails.
 * @param {SpawnOptions} [options]
 */
export async function runStep(program, args, advice, options) {
  const { code, stoppedBy } = await run(program, args, { stdio: ['ignore', 2, 2], ...options });
  if (stoppedBy) exitLike({ code, signal: stoppedBy });
  if (code === 0) return;
  say(advice);
  // Never the step's own status: 2, 3 and 4 are answers about an audit.
  process.exit(1);
}
