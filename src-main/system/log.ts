import { homedir, release, totalmem } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import logger from 'electron-log/node.js';
import { errorCode } from './failure.ts';
import { appFolders } from './folders.ts';
import { installedPath, VERSION } from './install.ts';

const MAX_CAUSES = 4;

/** Numbers, and words that Tailgauge chose, such as a method's name. Never text from a user or a model. */
export type Facts = Record<string, string | number | boolean | null | undefined>;

export function logPath(): string {
  return join(appFolders().data, 'logs', 'tailgauge.log');
}

const { file, console: terminal } = logger.transports;
// Without a name it looks for a package.json in the working folder, and writes nothing if there is none.
file.setAppName('tailgauge');
file.resolvePathFn = logPath;
file.maxSize = 2 ** 20;
file.format = '{iso} {level} {text}';
// A log that cannot be written is no reason to stop, or to talk over a command's output.
terminal.level = false;
terminal.writeFn = () => undefined;

/** Adds a line to the log that users attach to bug reports. It never throws. */
export function log(event: string, facts: Facts = {}, error?: unknown): void {
  const pairs = Object.entries(facts).flatMap(([key, value]) => (value == null ? [] : `${key}=${value}`));
  const line = [`[${process.pid}]`, event, ...pairs].join(' ');
  if (error === undefined) logger.info(line);
  else logger.error([line, ...describe(error)].join('\n  '));
}

/** Notes what this process is and what it runs on, and later how it ends. */
export function logStart(role: string, facts: Facts = {}): void {
  const { versions, platform, arch } = process;
  log(`${role} started`, {
    ...facts,
    version: VERSION,
    node: versions.node,
    electron: versions.electron,
    system: `${platform}-${arch}-${release()}`,
    memoryGiB: Math.round(totalmem() / 2 ** 30),
  });
  process.on('uncaughtExceptionMonitor', (error) => log(`${role} crashed`, {}, error));
  process.on('exit', (status) => log(`${role} ended`, { status }));
}

/** What kind of error it is, and where it was thrown. Its message may quote a prompt, so that is left out. */
function describe(error: unknown, depth = 0): string[] {
  if (!(error instanceof Error) || depth > MAX_CAUSES) return [];
  const kind = `${depth ? 'caused by ' : ''}${error.name} ${errorCode(error)}`.trimEnd();
  return [kind, ...framesOf(error), ...describe(error.cause, depth + 1)];
}

function framesOf({ stack = '', message }: Error): string[] {
  // A line of the message can look like a frame, so only what follows it is read.
  const start = stack.indexOf(message);
  if (start < 0) return [];
  const frames = stack.slice(start + message.length).match(/^ {4}at .+$/gm) ?? [];
  return frames.map((frame) => withoutFolders(frame).slice(2));
}

/** A folder's name may be the user's. */
function withoutFolders(frame: string): string {
  const shorten = (text: string, folder: string, name: string) =>
    folder.length > 1 ? text.replaceAll(pathToFileURL(folder).href, name).replaceAll(folder, name) : text;
  return shorten(shorten(frame, installedPath(), '.'), homedir(), '~');
}
