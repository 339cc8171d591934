import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { inCheckout, ROOT } from '../../scripts/paths.mjs';
import { execute, expectRightAnswer } from './installed.ts';
import { env, testPackage } from './package.ts';

const options = testPackage(async (scratch) => {
  const name = await execute(['npm', 'pack', '--silent', '--pack-destination', scratch], { cwd: ROOT, env });
  return join(scratch, name.trim());
});

const SCRIPT = `
  import { runAudit, type AuditFile } from 'tailgauge';
  import file from './audit.json' with { type: 'json' };
  for await (const news of runAudit(file as AuditFile)) {
    if (news.type === 'progress') console.error(news.phase, news.fraction.toFixed(2));
    if (news.type === 'finished') console.log(JSON.stringify(news.audit.result));
  }
  // @ts-expect-error -- A length is a number.
  export const wrong: AuditFile['length'] = 'ten';`;

test('its library has types, and runs an audit', async () => {
  writeFileSync(join(options.cwd, 'script.mts'), SCRIPT);
  const tsc = [process.execPath, inCheckout('node_modules/typescript/bin/tsc')];
  await execute([...tsc, '--strict', '--module', 'nodenext', 'script.mts'], options);
  expectRightAnswer(JSON.parse(await execute(['node', 'script.mjs'], options)));
});
