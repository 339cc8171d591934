import { expect, test } from 'vitest';
import lock from '../../package-lock.json' with { type: 'json' };
import manifest from '../../package.json' with { type: 'json' };
import prebuilt from '../../packaging/prebuilt/package.json' with { type: 'json' };

const packages = Object.entries(lock.packages);

test('the lock file matches package.json', () => {
  expect(lock.packages[''].dependencies).toEqual(manifest.dependencies);
  expect(lock.packages[''].devDependencies).toEqual(manifest.devDependencies);
  expect(lock.packages['packaging/prebuilt'].dependencies).toEqual(prebuilt.dependencies);
});

test('it names no registry, so it installs from any mirror', () => {
  expect(packages.filter(([, entry]) => entry.resolved && !entry.link)).toEqual([]);
});

test('every install script is either allowed or denied', () => {
  const names = packages
    .filter(([, entry]) => entry.hasInstallScript)
    .map(([folder]) => folder.split('node_modules/').at(-1));
  expect(Object.keys(manifest.allowScripts)).toEqual(expect.arrayContaining(names));
});
