import { RequestError } from '../audit/errors.ts';
import { EngineClient } from '../engine/client.ts';
import { resolveSubject } from '../engine/subject.ts';
import { familyNamed } from '../graph/families/index.ts';
import { locateModel } from '../models/locate.ts';
import { openModel } from '../models/open.ts';
import { AuditQueue, type Submission } from '../service/queue.ts';
import type { Store } from '../store/store.ts';
import { errorMessage } from '../system/failure.ts';
import { appFolders } from '../system/folders.ts';
import { EXIT, exitStatusOf } from './exit.ts';
import { resultJson } from './json.ts';
import { withHistory } from './open-history.ts';
import { ProgressDisplay } from './progress.ts';
import { requestFrom, type RequestOptions } from './request.ts';
import { resultText } from './result-text.ts';
import { onStopSignal, print, printError } from './terminal.ts';

export type RunOptions = RequestOptions & { json?: boolean; quiet?: boolean };

export async function run(file: string | undefined, options: RunOptions): Promise<void> {
  const { request, modelBase } = await requestFrom(file, options);
  const display = new ProgressDisplay(request.confidence, options.quiet);
  const stop = new AbortController();
  const engine = new EngineClient();
  onStopSignal((count) => {
    if (count > 1) return engine.kill();
    display.say('Stopping, and keeping what has been done. Press Ctrl-C again to stop at once.');
    stop.abort(new Error('Stopped before the audit began. Nothing was added to the history.'));
  });

  // The history is opened first, so that a fault in it shows before a long download.
  await withHistory(async (store) => {
    let outcome;
    try {
      const location = await locateModel(request.model, {
        base: modelBase,
        checkFamily: familyNamed,
        signal: stop.signal,
        onProgress: (progress) => display.download(progress),
      });
      const model = await openModel(location);
      const subject = resolveSubject(request, model);
      stop.signal.throwIfAborted();
      outcome = await audit(
        store,
        engine,
        { request, subject, model, onUpdate: (u) => display.audit(u) },
        stop.signal,
      );
    } finally {
      display.close();
    }

    const { id, failure } = outcome;
    const record = store.get(id, { evenIfDeleted: true });
    if (failure) printError(errorMessage(failure));
    if (record && options.json) print(resultJson(record));
    else if (record && !failure) print(resultText(record));
    process.exitCode = record && !failure ? exitStatusOf(record) : EXIT.error;
  });
}

async function audit(store: Store, engine: EngineClient, submission: Submission, stop: AbortSignal) {
  const queue = new AuditQueue(store, engine, appFolders().cache);
  const { id, ended } = queue.submit(submission);
  stop.addEventListener('abort', () => queue.stop());
  const failure = await ended;
  await queue.close();
  if (failure instanceof RequestError) {
    // Some faults, such as a missing device, only the engine can find. They leave no trace either.
    store.discard(id);
    throw failure;
  }
  return { id, failure };
}
