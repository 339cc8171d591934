// Which parts of a shared cache Tailgauge put there, so that it removes nothing else.
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, rmdirSync, rmSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCode } from '../../system/failure.ts';
import { COMMIT, isPartial, namesIn } from './cache.ts';

const ownSize = (path: string) => {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? stats.size : 0;
};

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(errorCode(error))) throw error;
  }
}

/**
 * A folder inside a model's repository, with a file for each thing that was downloaded: `revisions/NAME` (a
 * commit), `blobs/HASH` and `snapshots/COMMIT/NAME`. Whoever deletes the model deletes its receipts with it.
 */
export class Receipts {
  readonly #repository: string;
  readonly #folder: string;

  constructor(repository: string) {
    this.#repository = repository;
    this.#folder = join(repository, '.tailgauge');
  }

  /** `path` is the thing's own, below the repository. */
  async note(path: string[], content = ''): Promise<void> {
    const file = join(this.#folder, ...path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  }

  /** The commit of each revision whose download was begun. */
  revisions(): Map<string, string> {
    const folder = join(this.#folder, 'revisions');
    const noted = namesIn(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')] as const);
    return new Map(noted.filter(([, commit]) => COMMIT.test(commit)));
  }

  bytesOf(commit: string): number {
    return this.#pathsOf(commit).reduce((sum, path) => sum + ownSize(join(this.#repository, path)), 0);
  }

  /** Deletes what was downloaded of a commit. */
  remove(commit: string): void {
    const inBoth = (path: string) => [this.#repository, this.#folder].map((root) => join(root, path));
    for (const file of this.#pathsOf(commit).flatMap(inBoth)) rmSync(file, { force: true });
    for (const each of this.#withStrays(commit)) inBoth(join('snapshots', each)).forEach(removeIfEmpty);

    const isGone = !existsSync(join(this.#repository, 'snapshots', commit));
    for (const [revision, noted] of this.revisions()) {
      if (noted !== commit) continue;
      const ref = join(this.#repository, 'refs', revision);
      if (isGone && existsSync(ref) && readFileSync(ref, 'utf8').trim() === commit) rmSync(ref);
      rmSync(join(this.#folder, 'revisions', revision));
    }
    ['blobs', 'snapshots', 'refs', 'revisions'].flatMap(inBoth).forEach(removeIfEmpty);
    [this.#folder, this.#repository].forEach(removeIfEmpty);
  }

  /** A branch can move on between two attempts, which leaves files of a commit that no revision stands for. */
  #withStrays(commit: string): string[] {
    const named = new Set(this.revisions().values());
    return [commit, ...namesIn(join(this.#folder, 'snapshots')).filter((other) => !named.has(other))];
  }

  /** Our files in the snapshot, our blobs that nothing else links to, and the parts that no other download awaits. */
  #pathsOf(commit: string): string[] {
    const below = (root: string, ...path: string[]) =>
      namesIn(join(root, ...path)).map((name) => join(...path, name));
    const files = this.#withStrays(commit).flatMap((each) => below(this.#folder, 'snapshots', each));
    const snapshots = join(this.#repository, 'snapshots');
    const linked = (
      existsSync(snapshots) ? readdirSync(snapshots, { recursive: true, withFileTypes: true }) : []
    )
      .filter((entry) => entry.isSymbolicLink())
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((link) => !files.some((file) => join(this.#repository, file) === link))
      .map((link) => basename(readlinkSync(link)));
    const isLast = this.revisions()
      .values()
      .every((other) => other === commit);
    return [
      ...files,
      ...below(this.#folder, 'blobs').filter((blob) => !linked.includes(basename(blob))),
      ...(isLast ? below(this.#repository, 'blobs').filter(isPartial) : []),
    ];
  }
}
