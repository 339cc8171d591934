import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../scripts/paths.mjs';
import { execute } from './installed.ts';
import { testPackage } from './package.ts';

// A repository of the files as they are now, committed or not.
testPackage(async (scratch) => {
  const repository = join(scratch, 'tailgauge.git');
  const git = (...args) => execute(['git', '--git-dir', repository, ...args], { cwd: ROOT });
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@localhost'];
  await git('init', '--bare');
  await git('--work-tree=.', 'add', '--all');
  await git('--work-tree=.', ...author, 'commit', '--no-gpg-sign', '--message=Everything');
  return `git+${pathToFileURL(repository)}`;
});
