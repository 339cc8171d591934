import { globSync, readFileSync } from 'node:fs';
import { release } from 'node:os';
import { afterEach, expect, test, vi } from 'vitest';
import { installedPath } from '../../src-main/system/install.ts';
import { loadingBinary, MINIMUMS } from '../../src-main/system/minimums.ts';
import { tailgauge } from '../cli/command.ts';
import { scratch } from '../models/folders.ts';

vi.mock('node:os', { spy: true });
afterEach(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.resetAllMocks();
});

const binaries = (platform: string) =>
  globSync([
    installedPath(`node_modules/better-sqlite3/prebuilds/${platform}-*.node`),
    installedPath(`node_modules/onnxruntime-node/bin/*/${platform}/*/libonnxruntime.{so.1,1.dylib}`),
  ]);

/** The newest version of a library's symbols, such as GLIBC's, that these Linux binaries ask for. */
function newestNeeded(library: string, files: string[]): string {
  const pattern = new RegExp(`(?<=\0${library}_)[\\d.]+(?=\0)`, 'g');
  return files
    .flatMap((file) => readFileSync(file, 'latin1').match(pattern) ?? [])
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .at(-1);
}

/** From Mach-O's LC_BUILD_VERSION. */
function oldestMacOs(file: string): number {
  const bytes = readFileSync(file);
  let at = 32;
  while (bytes.readUInt32LE(at) !== 0x32) at += bytes.readUInt32LE(at + 4);
  return bytes.readUInt16LE(at + 14);
}

test('the stated minimums are those of the binaries', () => {
  expect({
    glibc: newestNeeded('GLIBC', binaries('linux')),
    glibcxx: newestNeeded('GLIBCXX', binaries('linux')),
    macOS: Math.max(
      ...binaries('darwin')
        .filter((file) => file.includes('arm64'))
        .map(oldestMacOs),
    ),
  }).toEqual(MINIMUMS);
  const manual = readFileSync(installedPath('docs/guide/install.md'), 'utf8');
  expect(manual).toContain(`glibc ${MINIMUMS.glibc}`);
  expect(manual).toContain(`macOS ${MINIMUMS.macOS}`);
});

test('on an old glibc, a command and the doctor say what is needed', async () => {
  const loader = `const { dlopen } = process;
    process.dlopen = (...args) => {
      if (!args[1].includes('sqlite')) return dlopen(...args);
      const message = "/lib64/libc.so.6: version \`GLIBC_2.34' not found";
      throw Object.assign(new Error(message), { code: 'ERR_DLOPEN_FAILED' });
    };`;
  vi.stubEnv('NODE_OPTIONS', `--import=data:text/javascript,${encodeURIComponent(loader)}`);
  vi.stubEnv('HF_HUB_CACHE', scratch());
  const advice = expect.stringContaining('Tailgauge needs glibc 2.34');
  expect(await tailgauge(scratch(), 'history')).toMatchObject({ status: 1, stderr: advice });
  expect(await tailgauge(scratch(), 'doctor', '--json')).toMatchObject({ status: 1, stdout: advice });
});

test.each([
  ['22.6.0', 'needs macOS 14'],
  ['23.0.0', 'Symbol not found'],
])("on Darwin %s, the loader's error becomes: %s", (version, message) => {
  vi.stubGlobal('process', Object.create(process, { platform: { value: 'darwin' } }));
  vi.mocked(release).mockReturnValue(version);
  const load = () => {
    throw Object.assign(new Error('Symbol not found'), { code: 'ERR_DLOPEN_FAILED' });
  };
  expect(() => loadingBinary(load)).toThrow(message);
});
