import { chmodSync, existsSync, globSync, mkdirSync, mkdtempSync } from 'node:fs';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { getConfig, validateConfiguration } from 'app-builder-lib/out/util/config/config.js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../scripts/paths.mjs';
import { execute, expectAuditAndReport, expectServedApp, layOutAudit } from './installed.ts';
import { expectLicences } from './licences.ts';

const NOBODY = 65_534;

test("the configuration fits electron-builder's schema, and names the four installers", async () => {
  const config = await getConfig(ROOT, null, null);
  const validate = (changes) => validateConfiguration({ ...config, ...changes }, { isEnabled: false });
  await validate({});
  await expect(validate({ nsis: { oneClik: true } })).rejects.toThrow('configuration.nsis');
  const targets = [config.linux, config.win, config.mac].flatMap(({ target }) => target);
  expect(targets).toEqual(['AppImage', 'deb', 'nsis', 'dmg']);
});

test('the AppImage has the static runtime, which needs no libfuse2', async () => {
  const { toolsets } = await getConfig(ROOT, null, null);
  expect(toolsets.appimage).toMatch(/^[1-9]/);
});

describe.runIf(process.platform === 'linux')('the packed files, at a read-only path with spaces', () => {
  const root = mkdtempSync(join(tmpdir(), 'tailgauge installer '));
  const app = join(root, 'Program Files é', 'app');
  const cwd = join(root, 'my audits');
  const node = join(app, 'node_modules/node/bin/node');
  // Root writes where it likes, so it hands over. With no PATH there is no other Node, compiler or Python.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const options = { cwd, env: { PATH: '', HOME: cwd }, ...user };
  const installed = { command: [node, join(app, 'lib/cli/main.js')], options };

  beforeAll(async () => {
    // electron-builder itself packs the app, around an empty file in place of Electron's binary.
    const electron = join(root, 'electron');
    mkdirSync(join(electron, 'resources'), { recursive: true });
    for (const name of ['electron', 'LICENSE', 'LICENSES.chromium.html'])
      writeFileSync(join(electron, name), '');
    const settings = [`-c.electronDist=${electron}`, `-c.directories.output=${join(root, 'dist')}`];
    await execute([process.execPath, 'scripts/launch.mjs', 'dist', '--dir', ...settings], { cwd: ROOT });
    const [resources] = globSync('dist/linux*-unpacked/resources', { cwd: root });
    renameSync(join(root, resources), join(app, '..'));

    layOutAudit(cwd);
    chmodSync(root, 0o755);
    await execute(['chmod', '-R', 'a+rwX', cwd], {});
    await execute(['chmod', '-R', 'a-w', join(app, '..')], {});
  });

  afterAll(async () => {
    await execute(['chmod', '-R', 'u+w', root], {});
    rmSync(root, { recursive: true });
  });

  test('cannot be written to', async () => {
    const write = [node, '-e', 'fs.writeFileSync(process.argv[1], "")', join(app, 'new')];
    await expect(execute(write, options)).rejects.toThrow('EACCES');
  });

  test('run an audit and write a report with the bundled Node', () => expectAuditAndReport(installed));

  test('serve the app', () => expectServedApp(installed));

  test('open a window from their entry, run an audit by clicks and save its report', async () => {
    const playwright = [process.execPath, 'node_modules/@playwright/test/cli.js', 'test', 'desktop.spec'];
    const env = { ...process.env, TAILGAUGE_APP_FILES: app };
    const output = await execute([...playwright, `--output=${join(root, 'results')}`], { cwd: ROOT, env });
    expect(output).toContain('1 passed');
  });

  test('carry the licence texts of everything in them', () => {
    expectLicences(app);
    const beside = globSync('dist/linux*-unpacked/LICENSE*', { cwd: root }).map((file) => basename(file));
    expect(beside.sort()).toEqual(['LICENSE.electron.txt', 'LICENSES.chromium.html']);
  });

  test("hold only this platform's binaries, once", () => {
    const binaries = globSync(['**/*.{node,so,so.*,dll,dylib,exe}', '**/bin/node'], { cwd: app });
    const ort = `lib/node_modules/onnxruntime-node/bin/napi-v6/linux/${process.arch}`;
    expect(binaries.filter((file) => !file.includes('providers')).sort()).toEqual([
      `lib/node_modules/better-sqlite3/prebuilds/linux-${process.arch}.node`,
      `${ort}/libonnxruntime.so.1`,
      'native/build/tailgauge.node',
      'node_modules/node/bin/node',
    ]);
  });

  test('hold the icon, and every font of a report', () => {
    const read = (file) => readFileSync(join(app, file), 'utf8');
    const fonts = read('lib/report/layout/fonts.js').match(/[^'"]+\.(ttf|woff2?)(?=['"])/g);
    const wanted = ['resources/icons/icon.png', ...fonts.map((font) => `node_modules/${font}`)];
    expect(wanted.filter((file) => !existsSync(join(app, file)))).toEqual([]);
  });

  test('hold every package that the code imports', async () => {
    const imported = globSync('lib/**/*.js', { cwd: app, exclude: ['lib/node_modules'] })
      .flatMap(
        (file) =>
          readFileSync(join(app, file), 'utf8').match(/(?<=from '|import\(')[\w@][^'\s]*(?=')/g) ?? [],
      )
      .filter((name) => name !== 'electron');
    expect(imported).toContain('@huggingface/hub');
    const forCuda = ['adm-zip', 'global-agent'];
    const script = [...new Set([...imported, ...forCuda])].map((name) => `import '${name}';`).join('');
    await execute([node, '--input-type=module', '-e', script], { ...options, cwd: join(app, 'lib') });
  });
});
