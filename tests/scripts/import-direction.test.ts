import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

async function faults(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages
    .filter(({ ruleId, fatal }) => fatal || ruleId === 'tailgauge/import-direction')
    .map(({ message }) => message);
}

test.each([
  ['src-main/stats/a.ts', "import '../engine/b.ts';", 'stats may not import engine'],
  ['src-main/engine/methods/a.ts', "await import('../../store/b.ts');", 'engine may not import store'],
  ['src-main/service/a.ts', "export * from '../cli/b.ts';", 'service may not import cli'],
  ['src-main/models/a.ts', "export { b } from '../audit/../graph/b.ts';", 'models may not import graph'],
  ['src-main/store/a.ts', "import type { B } from '../service/b.ts';", 'store may not import service'],
  ['src-main/store/a.ts', "type B = import('../service/b.ts').B;", 'store may not import service'],
  ['src-main/audit/a.ts', "import '../system/b.ts';", 'audit may not import system'],
  ['src-main/audit/a.ts', "import 'fs';", 'may not import Node'],
  ['src-main/cli/a.ts', "import '../../tests/b.ts';", 'cli may not import tests'],
  ['src-main/cli/a.ts', 'await import(`../${name}/b.ts`);', 'plain string'],
  ['src-main/service/a.ts', "import 'electron/main';", 'Only desktop'],
  ['src-main/report/a.ts', "import '@playwright/test';", 'not among the dependencies'],
  ['src-main/helpers/a.ts', "import './b.ts';", 'helpers is not a layer'],
  [
    'src-renderer/A.svelte',
    '<script lang="ts">import "../src-main/stats/b.ts";</script>',
    'renderer may not import stats',
  ],
])('%s is refused: %s', async (file, code, message) => {
  expect(await faults(file, code)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['src-main/cli/a.ts', "await import('../service/b.ts');"],
  ['src-main/engine/methods/a.ts', "import '../b.ts'; import '../../stats/b.ts'; import 'node:fs';"],
  ['src-renderer/screens/a.ts', "import '../../src-main/audit/wording/b.ts'; import 'svelte';"],
])('%s is allowed: %s', async (file, code) => {
  expect(await faults(file, code)).toEqual([]);
});
