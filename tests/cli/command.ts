import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installedPath } from '../../src-main/system/install.ts';
import { scratch } from '../models/folders.ts';

/** Starts the real program as a shell would: in a process group of its own. */
export function start(home: string, ...args: string[]) {
  const child = spawn(process.execPath, [installedPath('src-main/cli/main.ts'), ...args], {
    cwd: home,
    env: {
      ...process.env,
      TAILGAUGE_HOME: home,
      NO_COLOR: '1',
      NODE_COMPILE_CACHE: installedPath('.cache/compiled'),
    },
    detached: true,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, ended };
}

export const tailgauge = (home: string, ...args: string[]) => start(home, ...args).ended;

export function auditFile(content: unknown, folder = scratch()): string {
  const file = join(folder, 'audit.json');
  writeFileSync(file, content instanceof Uint8Array ? content : JSON.stringify(content));
  return file;
}
