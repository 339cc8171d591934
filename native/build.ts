// Builds the addon if it is missing or stale. It calls the compiler itself, because node-gyp needs Python
// and cmake-js needs CMake. With --sanitize, it builds a second one that checks its own use of memory.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SANITIZED_FOLDER, SANITIZER_FLAGS } from './sanitizers.ts';
import { type Command, toolchain } from './toolchain.ts';

const sanitize = process.argv.includes('--sanitize');
const extraFlags = sanitize ? SANITIZER_FLAGS : [];
const sourceFolder = join(import.meta.dirname, 'src');
const buildFolder = sanitize ? SANITIZED_FOLDER : join(import.meta.dirname, 'build');
const addon = join(buildFolder, 'tailgauge.node');
const stamp = join(buildFolder, 'stamp');
const sources = readdirSync(sourceFolder).sort();

function fingerprint(): string {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}${extraFlags.join()}`);
  hash.update(readFileSync(join(import.meta.dirname, 'toolchain.ts')));
  for (const name of sources) hash.update(readFileSync(join(sourceFolder, name)));
  return hash.digest('hex');
}

async function run([program, ...words]: Command): Promise<void> {
  try {
    process.stderr.write((await promisify(execFile)(program, [...words, ...extraFlags])).stderr);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error(
      `The C++ compiler "${program}" was not found. Install g++ (Linux), the Xcode command line tools ` +
        "(macOS), or Visual Studio's C++ build tools and use their developer prompt (Windows).",
      { cause: error },
    );
  }
}

async function build(scratch: string): Promise<void> {
  const units = sources
    .filter((name) => name.endsWith('.cc'))
    .flatMap((name) =>
      name === 'kernels.cc'
        ? Object.entries(toolchain.instructionSets).map(([set, flags]) => ({
            name,
            flags: [...flags, `-DINSTRUCTION_SET=${set}`],
          }))
        : [{ name, flags: [] }],
    );
  const objects = units.map((_, index) => join(scratch, `${index}.obj`));
  await Promise.all(
    units.map(({ name, flags }, i) => run(toolchain.compile(join(sourceFolder, name), objects[i], flags))),
  );
  const linked = join(scratch, 'tailgauge.node');
  for (const command of toolchain.link(objects, linked)) await run(command);
  renameSync(linked, addon);
}

const wanted = fingerprint();
if (!existsSync(addon) || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  mkdirSync(buildFolder, { recursive: true });
  const scratch = mkdtempSync(join(buildFolder, 'objects-'));
  try {
    await build(scratch);
    writeFileSync(stamp, wanted);
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
