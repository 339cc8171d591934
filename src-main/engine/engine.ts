import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '../models/model.ts';
import { openModel } from '../models/open.ts';
import { runAudit } from './audit.ts';
import type { AuditJob, EngineJobs, JobControl, PreviewJob } from './jobs.ts';
import { continuations, nextTokenChances, speed } from './previews.ts';
import { openDevice } from './runtime/device.ts';
import { LoadedModel } from './runtime/loaded-model.ts';
import { examine, type ExaminationJob } from './devices/examine.ts';
import { scan, type ScanJob } from './scan/scan.ts';
import { spellings, type SpellingsJob } from './spellings.ts';
import { type TimedTerms, timedTerms } from './terms.ts';
import { Clock } from './time.ts';

export class Engine implements EngineJobs {
  #last: { key: string; stamps: string; loaded: LoadedModel } | undefined;

  async audit(job: AuditJob, control: JobControl) {
    const clock = new Clock();
    control.onUpdate({ type: 'progress', progress: { phase: 'loading', fraction: 0, secondsLeft: null } });
    const loaded = await this.#load(job, job.request.training.modules);
    return runAudit(loaded, job, control, clock);
  }

  async nextTokenChances(job: PreviewJob) {
    return nextTokenChances(await this.#load(job), job);
  }

  async continuations(job: PreviewJob & { count: number; seed: number }) {
    return continuations(await this.#load(job), job);
  }

  async speed(job: PreviewJob) {
    return speed(await this.#load(job), job);
  }

  async spellings(job: SpellingsJob) {
    return spellings(await this.#load(job), job);
  }

  async scan(job: ScanJob, control: JobControl) {
    return scan(await this.#load(job), job, control);
  }

  terms(job: AuditJob, control: JobControl): Promise<TimedTerms> {
    return timedTerms(this, job, control);
  }

  examine(job: ExaminationJob) {
    return examine(job);
  }

  async #load({ model: location, request }: PreviewJob, modules?: string[]): Promise<LoadedModel> {
    const key = JSON.stringify([location, request.device, modules]);
    const last = this.#last;
    if (last?.key === key && last.stamps === stampsOf(last.loaded.model)) return last.loaded;

    this.#last = undefined;
    await last?.loaded.unload();
    const model = await openModel(location);
    this.#last = {
      key,
      stamps: stampsOf(model),
      loaded: new LoadedModel(model, await openDevice(request.device, model), modules),
    };
    return this.#last.loaded;
  }
}

/** Changes when a model is saved again in the same folder, which must not be audited from memory. */
function stampsOf({ folder, files }: Model): string {
  const stats = files.map((file) => statSync(join(folder, file), { throwIfNoEntry: false }));
  return String(stats.map((stat) => [stat?.size, stat?.mtimeMs]));
}
