import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const SANITIZED_FOLDER = join(import.meta.dirname, '..', '.cache', 'sanitized');

/** For the compiler and the linker alike. The first fault ends the process. */
export const SANITIZER_FLAGS = [
  '-fsanitize=address,undefined,float-cast-overflow',
  '-fno-sanitize-recover=all',
  '-fno-omit-frame-pointer',
  '-g1',
  '-O1',
];

/** What a Node needs to load that addon. Linux with GCC only. */
export function sanitizedEnvironment(): Record<string, string> {
  const library = (name: string) =>
    execFileSync(process.env.CXX ?? 'c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
  return {
    TAILGAUGE_ADDON: join(SANITIZED_FOLDER, 'tailgauge.node'),
    // The sanitiser has to own malloc from the start to know the bounds of JavaScript's buffers.
    LD_PRELOAD: ['libasan.so', 'libstdc++.so'].map(library).join(' '),
    // Node frees little at exit, and other libraries' use of new and delete is not ours to judge.
    ASAN_OPTIONS: 'detect_leaks=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0',
    UBSAN_OPTIONS: 'print_stacktrace=1',
  };
}
