import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { inCheckout, PINNED_NODE } from '../../scripts/paths.mjs';

const COMMAND = inCheckout('src-main/cli/main.ts');

/** The real `tailgauge serve`, with a history and a model cache of its own, and no way to the real hub. */
export class Service {
  readonly home = mkdtempSync(join(tmpdir(), 'tailgauge-e2e-'));
  /** As printed, with the token. */
  url = '';
  #child;
  readonly #env;

  constructor(env = {}) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(HF_|HUGGING|https?_proxy$)/i.test(name),
    );
    this.#env = {
      ...Object.fromEntries(inherited),
      TAILGAUGE_HOME: this.home,
      // The tiny models gain nothing from a second thread.
      TAILGAUGE_THREADS: '1',
      HF_HOME: join(this.home, 'hub'),
      HF_HUB_CACHE: join(this.home, 'hub'),
      ...('HF_ENDPOINT' in env ? env : { HF_HUB_OFFLINE: '1' }),
    };
  }

  async start(): Promise<this> {
    const child = spawn(PINNED_NODE, [COMMAND, 'serve', '--no-open'], { env: this.#env });
    this.#child = child;
    let errors = '';
    child.stderr.on('data', (text) => (errors += text));
    this.url = await new Promise((resolve, reject) => {
      createInterface(child.stdout).once('line', resolve);
      child.once('close', () => reject(new Error(`The service ended: ${errors}`)));
    });
    return this;
  }

  async stop(): Promise<void> {
    if (this.#child?.kill()) await once(this.#child, 'exit');
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.home, { recursive: true, force: true });
  }

  /** The address of a screen, such as `history`. */
  at(route: string): string {
    return `${this.url}#/${route}`;
  }

  async call(method: string, path: string, body?: unknown) {
    const { origin, searchParams } = new URL(this.url);
    const response = await fetch(`${origin}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${searchParams.get('token')}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return text ? JSON.parse(text) : null;
  }

  /** Runs another `tailgauge` command on the same history. */
  command(...args: string[]) {
    return promisify(execFile)(PINNED_NODE, [COMMAND, ...args], { env: this.#env });
  }
}
