// The environment variables of Hugging Face's own clients, read as they read them.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { resolvePath } from '../../system/folders.ts';

const DEFAULT_ENDPOINT = 'https://huggingface.co';
const DEFAULT_STALL_SECONDS = 30;

export function pathSetting(name: string, ...below: string[]): string | undefined {
  const value = process.env[name];
  return value ? join(resolvePath(process.cwd(), value), ...below) : undefined;
}

const defaultHome = () => join(homedir(), '.cache', 'huggingface');

/** Searched in this order. Downloads go to the first. */
export function cacheFolders(): string[] {
  const chosen = [
    pathSetting('HF_HUB_CACHE'),
    pathSetting('HUGGINGFACE_HUB_CACHE'),
    pathSetting('HF_HOME', 'hub'),
    pathSetting('XDG_CACHE_HOME', 'huggingface', 'hub'),
  ].filter((folder) => folder !== undefined);
  return chosen.length > 0 ? [...new Set(chosen)] : [join(defaultHome(), 'hub')];
}

export function isOffline(): boolean {
  return /^(1|on|yes|true)$/i.test(process.env.HF_HUB_OFFLINE ?? '');
}

export function endpoint(): string {
  const url = URL.parse(process.env.HF_ENDPOINT || DEFAULT_ENDPOINT);
  // The value is not repeated in the message, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new Error(
      'HF_ENDPOINT must be an address that starts with https:// or http:// and has no user name.',
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** How long a connection may stay silent before it is tried again. */
export function stallMilliseconds(): number {
  const seconds = Number(process.env.HF_HUB_DOWNLOAD_TIMEOUT);
  return Math.ceil(1000 * (seconds > 0 ? Math.min(seconds, 3600) : DEFAULT_STALL_SECONDS));
}

/** Where `hf auth login` saves its token. */
export function clientTokenFile(): string {
  const home = pathSetting('HF_HOME') ?? pathSetting('XDG_CACHE_HOME', 'huggingface') ?? defaultHome();
  return pathSetting('HF_TOKEN_PATH') ?? join(home, 'token');
}
