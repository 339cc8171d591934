#!/usr/bin/env node
// The `tailgauge` command of an installed package. It starts under the system's Node, which may be too old.
import './signal-echo.mjs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { exitLike, FOLLOW_PARENT, run, say } from './child.mjs';

/** @type {typeof import('../src-main/system/install.ts')} */
const { programPath, stockNode } = await import(new URL('../lib/system/install.js', import.meta.url).href);

function locate() {
  try {
    return { node: stockNode(), program: programPath('cli/main') };
  } catch (error) {
    say(`error: ${/** @type {Error} */ (error).message}`);
    process.exit(1);
  }
}

const { node, program } = locate();
if (node === process.execPath) {
  await import(pathToFileURL(program).href);
} else {
  const args = [...FOLLOW_PARENT, fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  exitLike(await run(node, args, { cwd: process.cwd() }));
}
