import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { modelWith, scratch } from './folders.ts';

export const ID = 'example/tiny';
export const COMMIT = 'c0ffee'.padEnd(40, '0');

/** Serves on loopback until the test ends, and gives the address. */
export async function listen(server, scheme = 'http'): Promise<string> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

/** Hides the developer's own cache, token, proxy and certificates. */
function isolate(): void {
  const settings = /^(HF_|HUGGING|XDG_(CACHE|DATA)_HOME$|(https?|no)_proxy$|SSL_CERT_FILE$|\w+_CA_BUNDLE$)/i;
  for (const name of Object.keys(process.env)) if (settings.test(name)) vi.stubEnv(name, undefined);
  const home = scratch();
  for (const name of ['HOME', 'USERPROFILE', 'TAILGAUGE_HOME']) vi.stubEnv(name, home);
  onTestFinished(() => void vi.unstubAllEnvs());
}

const isLarge = (name: string) => name.endsWith('.safetensors');

function treeEntry([path, content]: [string, Buffer]) {
  const size = content.length;
  const oid = createHash('sha1').update(`blob ${size}\0`).update(content).digest('hex');
  const lfs = { oid: createHash('sha256').update(content).digest('hex'), size };
  return { type: 'file', path, size, oid, ...(isLarge(path) && { lfs }) };
}

/**
 * A hub with one model and an empty cache. As on the real one, the listing comes in pages and weights are
 * redirected to another origin. `intercept` answers a request in the hub's place by returning true.
 */
export async function startHub(folder = modelWith(), tls?: { key: Buffer; cert: Buffer }) {
  isolate();
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  const cache = scratch();
  const hub = {
    url: '',
    cache,
    repository: join(cache, 'models--example--tiny'),
    files,
    tree: [...files].map(treeEntry),
    requests: [] as { path: string; range?: string; authorization?: string }[],
    intercept: (_path: string, _response): unknown => false,
  };

  function answer(request, response) {
    const { pathname: path, searchParams } = new URL(request.url, hub.url);
    const { range, authorization } = request.headers;
    hub.requests.push({ path, range, authorization });
    if (hub.intercept(path, response)) return;
    const name = path.split('/').at(-1);
    if (!path.includes(`/${ID}/`) && !path.startsWith('/storage/')) return response.writeHead(401).end();
    if (path.includes('/revision/')) {
      if (['main', 'v1', COMMIT].includes(name)) return response.end(JSON.stringify({ sha: COMMIT }));
      return response.writeHead(404, { 'x-error-code': 'RevisionNotFound' }).end();
    }
    if (path.includes('/tree/')) {
      if (searchParams.has('cursor')) return response.end(JSON.stringify(hub.tree.slice(2)));
      response.setHeader('link', `<${hub.url}${path}?cursor=2>; rel="next"`);
      return response.end(JSON.stringify(hub.tree.slice(0, 2)));
    }
    if (path.includes('/resolve/') && isLarge(name)) {
      return response.writeHead(302, { location: `${storage}/storage/${name}` }).end();
    }
    response.writeHead(range ? 206 : 200).end(files.get(name).subarray(Number(range?.match(/\d+/)[0] ?? 0)));
  }

  const storage = await listen(createServer(answer));
  hub.url = tls ? await listen(createSecureServer(tls, answer), 'https') : await listen(createServer(answer));
  vi.stubEnv('HF_ENDPOINT', hub.url);
  vi.stubEnv('HF_HUB_CACHE', cache);
  return hub;
}
