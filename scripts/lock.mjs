import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { say } from './child.mjs';
import { inCheckout } from './paths.mjs';

// A process claims the lock with a file named by its id, and holds it if it then sees no other live
// claim. A dead process's claim is ignored, so there is no lock to break and no race to break it.
const CLAIMS = inCheckout('.cache/claims');
const OWN_CLAIM = join(CLAIMS, String(process.pid));

// Process ids are reused, so a claim also lapses unless it is renewed.
const RENEW_MILLISECONDS = 2_000;
const LAPSE_MILLISECONDS = 30_000;

/** @param {string} name */
function isRival(name) {
  if (name === String(process.pid)) return false;
  try {
    if (Date.now() - statSync(join(CLAIMS, name)).mtimeMs > LAPSE_MILLISECONDS) return false;
    return process.kill(Number(name), 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'EPERM';
  }
}

const claim = () => writeFileSync(OWN_CLAIM, new Date().toISOString());
const withdraw = () => rmSync(OWN_CLAIM, { force: true });

async function acquire() {
  mkdirSync(CLAIMS, { recursive: true });
  for (let attempt = 0; ; attempt++) {
    claim();
    if (!readdirSync(CLAIMS).some(isRival)) return;
    withdraw();
    if (attempt === 5) say('Waiting for another Tailgauge command to finish setting up…');
    await sleep(50 + 200 * Math.random());
  }
}

/**
 * Does the work unless it is done, in one process at a time.
 * @param {() => boolean} isDone
 * @param {() => Promise<void>} work
 */
export async function ensure(isDone, work) {
  if (isDone()) return;
  await acquire();
  const renewal = setInterval(claim, RENEW_MILLISECONDS);
  process.on('exit', withdraw);
  try {
    if (!isDone()) await work();
  } finally {
    clearInterval(renewal);
    process.off('exit', withdraw);
    withdraw();
  }
}
