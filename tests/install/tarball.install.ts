import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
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

test.each([
  ['was packed for another platform', 'tailgauge/lib/platform', 'aix-ppc64', /packed for aix-ppc64/],
  ['was installed with no scripts', 'node/bin/node', undefined, /npm rebuild node/],
])('it says so if it %s', async (_, name, content, advice) => {
  const file = join(options.cwd, 'node_modules', name);
  renameSync(file, `${file}.kept`);
  onTestFinished(() => renameSync(`${file}.kept`, file));
  if (content) writeFileSync(file, content);
  // Node 24 needs no other Node, so the command is told that it is on 20.
  const asNode20 = `data:text/javascript,Object.defineProperty(process.versions,'node',{value:'20.13.0'})`;
  const command = ['node', '--import', asNode20, 'node_modules/.bin/tailgauge', '--version'];
  await expect(execute(command, options)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(advice),
  });
});
