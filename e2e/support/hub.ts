import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { MODEL } from './audits.ts';

const NAMES = [
  'config.json',
  'generation_config.json',
  'tokenizer.json',
  'tokenizer_config.json',
  'model.safetensors',
];

/** A hub on loopback that serves the fixture under any id. Its weights stall half-way until `release`. */
export async function startHub() {
  const files = new Map(NAMES.map((name) => [name, readFileSync(`${MODEL}/${name}`)]));
  const tree = [...files].map(([path, bytes]) => ({
    type: 'file',
    path,
    size: bytes.length,
    oid: createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex'),
  }));
  const { promise: released, resolve: release } = Promise.withResolvers<undefined>();

  const server = createServer(async ({ url }, response) => {
    if (url.includes('/revision/')) return response.end(JSON.stringify({ sha: '1'.repeat(40) }));
    if (url.includes('/tree/')) return response.end(JSON.stringify(tree));
    const name = url.split(/[/?]/).find((part) => files.has(part));
    const bytes = files.get(name);
    const half = bytes.length >> 1;
    response.write(bytes.subarray(0, half));
    if (name === 'model.safetensors') await released;
    response.end(bytes.subarray(half));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { env: { HF_ENDPOINT: `http://127.0.0.1:${server.address().port}` }, release };
}
