import { randomInt } from 'node:crypto';
import type { AuditUpdate } from '../audit/progress.ts';
import type { Subject } from '../audit/record.ts';
import type { AuditRequest } from '../audit/request.ts';
import type { AuditJob } from '../engine/jobs.ts';
import type { ModelLocation } from '../models/model.ts';
import type { Ending, Store } from '../store/store.ts';
import { errorMessage } from '../system/failure.ts';
import { runAudit, type AuditEngine } from './runner.ts';

const RETRY_MS = 2000;
const CLOSE_GRACE_MS = 10_000;

export interface Submission {
  request: AuditRequest;
  subject: Subject;
  model: ModelLocation;
  onUpdate?(update: AuditUpdate): void;
}

export function randomSeed(): number {
  return randomInt(2 ** 31);
}

/** Runs this process's audits, one at a time and in order. */
export class AuditQueue {
  readonly #store: Store;
  readonly #engine: AuditEngine;
  readonly #cacheFolder: string;
  readonly #unfinished = new Set<number>();
  #last: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(store: Store, engine: AuditEngine, cacheFolder: string) {
    this.#store = store;
    this.#engine = engine;
    this.#cacheFolder = cacheFolder;
  }

  get isBusy(): boolean {
    return this.#unfinished.size > 0;
  }

  /** `ended` never rejects. It gives the error that made the audit fail, if one did. */
  submit({ request, subject, model, onUpdate }: Submission): { id: number; ended: Promise<unknown> } {
    if (this.#closed) throw new Error('Tailgauge is closing. Start it again to run this audit.');
    const seeded = { ...request, seed: request.seed ?? randomSeed() };
    const id = this.#store.add(seeded, subject);
    const job: AuditJob = {
      request: seeded,
      model: { folder: model.folder, revision: model.revision },
      cacheFolder: this.#cacheFolder,
      adapterFolder: this.#store.adapterFolder(id),
    };
    this.#unfinished.add(id);
    const ended = this.#last
      .then(() => this.#run(id, job, onUpdate))
      .finally(() => this.#unfinished.delete(id));
    this.#last = ended;
    return { id, ended };
  }

  /** Stops every audit, keeping its answer so far. */
  stop(): void {
    try {
      for (const id of this.#unfinished) this.#store.requestStop(id);
    } catch {
      // The history cannot be written, so there is no answer to wait for.
      this.#engine.close();
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.stop();
    const impatience = setTimeout(() => this.#engine.close(), CLOSE_GRACE_MS);
    await this.#last;
    clearTimeout(impatience);
    this.#engine.close();
  }

  async #run(id: number, job: AuditJob, onUpdate: Submission['onUpdate']): Promise<unknown> {
    try {
      if (!this.#store.start(id)) return undefined;
      return this.#finish(id, await runAudit(this.#store, this.#engine, { id, job, onUpdate }));
    } catch (error) {
      this.#finish(id, { status: 'failed', error: errorMessage(error) });
      return error;
    }
  }

  /** If the disk is full, the ending is saved as soon as there is room. */
  #finish(id: number, ending: Ending): unknown {
    try {
      this.#store.finish(id, ending);
      return undefined;
    } catch (error) {
      if (!this.#closed) setTimeout(() => this.#finish(id, ending), RETRY_MS).unref();
      return error;
    }
  }
}
