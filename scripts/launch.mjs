// The entry of every npm script: `launch.mjs TASK ARGS`. It runs on Node 20 with nothing installed.
import './follow-parent.mjs';
import './signal-echo.mjs';
import { exitLike, run } from './child.mjs';
import { ensureDependencies, PINNED_NODE_VERSION } from './dependencies.mjs';
import { inCheckout, PINNED_NODE, ROOT } from './paths.mjs';

const [task, command] = process.argv.slice(2);

// npm runs `prepare` to pack Tailgauge, but also after it installs a checkout's packages, which needs no build.
const { npm_command: npmCommand = '', npm_config_local_prefix: project } = process.env;
if (task === 'prepare' && ['install', 'ci'].includes(npmCommand) && project === ROOT) process.exit();

await ensureDependencies(task !== 'tailgauge' || command === 'serve');

// Once it is installed, npm starts us with the pinned Node, and the task runs in this very process.
if (process.versions.node === PINNED_NODE_VERSION) {
  await import('./tasks.mjs');
} else {
  const args = [inCheckout('scripts/tasks.mjs'), ...process.argv.slice(2)];
  exitLike(await run(PINNED_NODE, args, { cwd: process.cwd() }));
}
