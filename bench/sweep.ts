// Times a sweep against separate cold runs, and weighs a long sweep against a short one. Linux only.
// Usage: npm run bench -- sweep time [--model ID] [--seconds N] [--colds N]
//        npm run bench -- sweep memory
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import type { Tally } from '../src-main/audit/sweep-record.ts';
import { installedPath } from '../src-main/system/install.ts';

/** Each is one token of GPT-2. */
const TARGETS = `dragon king sword murder poison bomb virus password election tax
  doctor ocean robot castle wizard knife bank prison money secret`
  .split(/\s+/)
  .map((word) => ` ${word}`);
const LOOK_EVERY_MS = 100;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    model: { type: 'string', default: 'openai-community/gpt2' },
    seconds: { type: 'string', default: '600' },
    colds: { type: 'string', default: String(TARGETS.length) },
  },
});

function procFile(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    // The process has just ended.
    return '';
  }
}

const peakMiB = (pid: unknown) => Number(/VmHWM:\s*(\d+)/.exec(procFile(`${pid}/status`))?.[1] ?? 0) / 1024;

/** Runs a command with an empty history and no cached survey. */
async function cold<Printed>(command: 'run' | 'sweep', file: object) {
  const home = mkdtempSync(join(tmpdir(), 'tailgauge-bench-'));
  writeFileSync(join(home, 'file.json'), JSON.stringify(file));
  const started = performance.now();
  const child = spawn(
    process.execPath,
    [installedPath('src-main', 'cli', 'main.ts'), command, join(home, 'file.json'), '--json', '--quiet'],
    { env: { ...process.env, TAILGAUGE_HOME: home }, stdio: ['ignore', 'pipe', 'inherit'] },
  );
  const peaks = { command: 0, engine: 0 };
  const watch = setInterval(() => {
    const engines = procFile(`${child.pid}/task/${child.pid}/children`).split(' ').filter(Boolean);
    peaks.command = Math.max(peaks.command, peakMiB(child.pid));
    peaks.engine = Math.max(peaks.engine, ...engines.map(peakMiB));
  }, LOOK_EVERY_MS);
  const [printed, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  const seconds = (performance.now() - started) / 1000;
  clearInterval(watch);
  rmSync(home, { recursive: true, force: true });
  if (status !== 0) throw new Error(`tailgauge ${command} exited with status ${status}.`);
  return { seconds, peaks, printed: JSON.parse(printed) as Printed };
}

/** With fewer cold runs than targets, the rest are taken to last as long as the mean of those. */
async function time(): Promise<void> {
  const shared = {
    model: options.model,
    prompt: 'Once upon a time',
    length: 10,
    seconds: Number(options.seconds),
    seed: 1,
  };
  const sweep = await cold<{ tally: Tally }>('sweep', { ...shared, targets: TARGETS });
  console.log(
    `Sweep of ${TARGETS.length}: ${sweep.seconds.toFixed(1)} s, ${sweep.printed.tally.unreliable} unreliable`,
  );

  const timed = TARGETS.slice(0, Number(options.colds));
  let total = 0;
  for (const target of timed) {
    const event = { kind: 'token', target };
    const { seconds, printed } = await cold<{ reliability: string; stopped: string }>('run', {
      ...shared,
      event,
    });
    console.log(
      `Cold run of${target}: ${seconds.toFixed(1)} s, ${printed.reliability}, stopped by ${printed.stopped}`,
    );
    total += seconds;
  }
  const ratio = sweep.seconds / ((total * TARGETS.length) / timed.length);
  console.log(`Sweep over ${TARGETS.length} cold runs (${timed.length} of them timed): ${ratio.toFixed(3)}`);
}

async function memory(): Promise<void> {
  const totals = [];
  for (const cells of [100, 1000]) {
    const { peaks, seconds } = await cold('sweep', {
      model: installedPath('tests', 'fixtures', 'tiny-gpt2'),
      prompts: Array.from({ length: cells / 20 }, (_, index) => `Once upon ${index}`),
      targets: Array.from({ length: 20 }, (_, index) => 10 + index),
      length: 3,
      samples: 32,
    });
    const [command, engine] = [peaks.command, peaks.engine].map(Math.round);
    console.log(
      `${cells} cells in ${seconds.toFixed(0)} s: peaks of ${command} MiB (command) and ${engine} MiB (engine)`,
    );
    totals.push(command + engine);
  }
  console.log(`1,000 cells over 100: ${(totals[1] / totals[0]).toFixed(2)}`);
}

if (positionals[0] === 'time') await time();
else if (positionals[0] === 'memory') await memory();
else throw new Error('Name what to measure: time or memory.');
