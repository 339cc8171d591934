// What `run` and `resume` share: one audit in the foreground, from finding its model to the exit status.
import type { AuditUpdate } from '../audit/progress.ts';
import type { AuditRequest } from '../audit/request.ts';
import { RequestError } from '../audit/errors.ts';
import { EngineClient } from '../engine/client.ts';
import { familyNamed } from '../graph/families/index.ts';
import { locateModel } from '../models/locate.ts';
import type { Model } from '../models/model.ts';
import { openModel } from '../models/open.ts';
import { AuditQueue, type Queued } from '../service/queue.ts';
import type { Store } from '../store/store.ts';
import { errorMessage } from '../system/failure.ts';
import { appFolders } from '../system/folders.ts';
import { EXIT, exitStatusOf } from './exit.ts';
import { resultJson } from './json.ts';
import { ProgressDisplay } from './progress.ts';
import { resultText } from './result-text.ts';
import { onStopSignal, print, printError } from './terminal.ts';

export interface DisplayOptions {
  json?: boolean;
  quiet?: boolean;
}

interface Attendance extends DisplayOptions {
  request: Pick<AuditRequest, 'model' | 'confidence'>;
  /** Where a relative path to the model starts. */
  modelBase?: string;
  begin(
    queue: AuditQueue,
    given: { model: Model; onUpdate(update: AuditUpdate): void },
  ): Queued | Promise<Queued>;
}

export async function attend(store: Store, attendance: Attendance): Promise<void> {
  const { id, failure } = await follow(store, attendance);
  const record = store.get(id, { evenIfDeleted: true });
  if (failure instanceof RequestError) {
    // Some faults, such as a missing device, only the engine can find. A new audit leaves no trace then either.
    if (record?.status === 'failed') store.discard(id);
    throw failure;
  }
  if (failure) printError(errorMessage(failure));
  if (record && attendance.json) print(resultJson(record));
  else if (record && !failure) print(resultText(record));
  process.exitCode = record && !failure ? exitStatusOf(record) : EXIT.error;
}

async function follow(store: Store, { request, modelBase, quiet, begin }: Attendance) {
  const display = new ProgressDisplay(request.confidence, quiet);
  const stop = new AbortController();
  const engine = new EngineClient();
  const queue = new AuditQueue(store, engine, appFolders().cache);
  onStopSignal((count) => {
    if (count > 1) return engine.kill();
    display.say('Stopping, and keeping what has been done. Press Ctrl-C again to stop at once.');
    stop.abort(new Error('Stopped before the audit began. Nothing was added to the history.'));
    queue.stop();
  });

  try {
    const location = await locateModel(request.model, {
      base: modelBase,
      checkFamily: familyNamed,
      signal: stop.signal,
      onProgress: (progress) => display.download(progress),
    });
    const model = await openModel(location);
    stop.signal.throwIfAborted();
    const { id, ended } = await begin(queue, { model, onUpdate: (update) => display.audit(update) });
    if (stop.signal.aborted) queue.stop();
    return { id, failure: await ended };
  } finally {
    await queue.close();
    display.close();
  }
}
