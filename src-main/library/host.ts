// The entry of the process that runs one audit for the library. See index.ts for the other end.
import { RequestError } from '../audit/errors.ts';
import { parseRequest } from '../audit/parse.ts';
import type { AuditUpdate } from '../audit/progress.ts';
import type { AuditRecord } from '../audit/record.ts';
import type { AuditRequest } from '../audit/request.ts';
import { EngineClient } from '../engine/client.ts';
import { resolveSubject } from '../engine/subject.ts';
import { familyNamed } from '../graph/families/index.ts';
import { locateModel } from '../models/locate.ts';
import { openModel } from '../models/open.ts';
import { resolveFiles } from '../service/audit-file.ts';
import { AuditQueue } from '../service/queue.ts';
import { Store } from '../store/store.ts';
import { errorMessage } from '../system/failure.ts';
import { appFolders } from '../system/folders.ts';
import { log, logStart } from '../system/log.ts';
import type { FromHost, ToHost } from './messages.ts';

const stop = new AbortController();

/** A caller that has gone needs no news. */
function send(message: FromHost): void {
  process.send?.(message, () => undefined);
}

function relay(update: AuditUpdate): void {
  if (update.type === 'progress') send({ type: 'progress', ...update.progress });
  if (update.type === 'training') send({ type: 'training', ...update.point });
  if (update.type === 'estimate') {
    const { samples, probability, interval } = update.result;
    send({ type: 'estimate', samples, probability, interval });
  }
}

async function audit(store: Store, request: AuditRequest, base: string): Promise<AuditRecord> {
  const location = await locateModel(request.model, {
    base,
    checkFamily: familyNamed,
    signal: stop.signal,
    onProgress: (progress) => send({ type: 'download', ...progress }),
  });
  const model = await openModel(location);
  const subject = resolveSubject(request, model);
  stop.signal.throwIfAborted();

  const queue = new AuditQueue(store, new EngineClient(), appFolders().cache);
  const { id, ended } = queue.submit({ request, subject, model, onUpdate: relay });
  stop.signal.addEventListener('abort', () => queue.stop());
  const failure = await ended;
  await queue.close();
  if (failure instanceof RequestError) store.discard(id);
  const record = store.get(id, { evenIfDeleted: true });
  if (failure || !record) throw failure ?? new Error(`Audit ${id} was deleted from the history as it ran.`);
  return record;
}

async function run(file: unknown, base: string): Promise<FromHost> {
  const request = await resolveFiles(parseRequest(file), base);
  const store = new Store(appFolders().data);
  try {
    return { type: 'finished', audit: await audit(store, request, base) };
  } finally {
    store.close();
  }
}

function report(error: unknown): FromHost {
  if (error instanceof RequestError) return { type: 'refusal', problems: error.problems };
  log('library failed', {}, error);
  return {
    type: 'failure',
    name: error instanceof Error ? error.name : 'Error',
    message: errorMessage(error),
  };
}

logStart('library');
if (!process.connected) stop.abort();
process.on('disconnect', () => stop.abort());
process.on('message', (message: ToHost) => {
  if (message.type === 'stop') stop.abort();
  else void run(message.file, message.base).catch(report).then(send);
});
