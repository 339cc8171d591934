import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installedPath } from '../../src-main/system/install.ts';

/** Runs the benchmark again and exits, unless Node has these `flags` and any `--avx2` is in force. */
export function restartIfNeeded(script: string, flags: string[] = []): void {
  const mask = installedPath('out', 'bench', 'avx2.so');
  const lacksMask = process.argv.includes('--avx2') && process.env.LD_PRELOAD !== mask;
  if (!lacksMask && flags.every((flag) => process.execArgv.includes(flag))) return;
  if (lacksMask) {
    mkdirSync(dirname(mask), { recursive: true });
    execFileSync('cc', ['-shared', '-fPIC', join(import.meta.dirname, 'avx2.c'), '-o', mask]);
    // A WebAssembly module would otherwise count on the handler that the mask displaces.
    Object.assign(process.env, { LD_PRELOAD: mask, NODE_OPTIONS: '--disable-wasm-trap-handler' });
  }
  const words = [...flags, script, ...process.argv.slice(2)];
  process.exit(spawnSync(process.execPath, words, { stdio: 'inherit' }).status ?? 1);
}
