import type { AuditJob, JobControl } from '../estimation/job.ts';
import { LoadedModel } from '../inference/runtime/loaded-model.ts';
import { openModel } from '../models/open.ts';
import { stampsOf } from '../models/stamps.ts';
import { Clock } from '../system/clock.ts';
import { estimateAudit } from './audit.ts';
import { examine, type ExaminationJob } from './devices/examine.ts';
import { fallBack, isLastResort, markCheckpoint, mayBeTheDevice } from './devices/fall-back.ts';
import { openDevice } from './devices/open.ts';
import type { EngineJobs } from './jobs.ts';
import { JudgeSlot, type JudgeTrialJob } from './judges.ts';
import type { PreviewJob } from './preview-job.ts';
import { continuations, nextTokenChances, speed } from './previews.ts';
import { scan, type ScanJob } from './scan/scan.ts';
import { spellings, type SpellingsJob } from './spellings.ts';
import { type TimedTerms, timedTerms } from './terms.ts';

interface Held {
  key: string;
  loaded: LoadedModel;
}

export class Engine implements EngineJobs {
  #last: Held | undefined;
  readonly #judges = new JudgeSlot();

  async audit(job: AuditJob, control: JobControl) {
    const clock = new Clock();
    control.onUpdate({ type: 'progress', progress: { phase: 'loading', fraction: 0, secondsLeft: null } });
    return this.#onDevice(
      job,
      (loaded) => estimateAudit(loaded, job, control, clock, this.#judges),
      job.request.training.modules,
    );
  }

  async nextTokenChances(job: PreviewJob) {
    return this.#onDevice(job, (loaded) => nextTokenChances(loaded, job));
  }

  async continuations(job: PreviewJob & { count: number; seed: number }) {
    return this.#onDevice(job, (loaded) => continuations(loaded, job));
  }

  async speed(job: PreviewJob) {
    return this.#onDevice(job, (loaded) => speed(loaded, job));
  }

  async spellings(job: SpellingsJob) {
    return this.#onDevice(job, (loaded) => spellings(loaded, job));
  }

  judgeTrial(job: JudgeTrialJob) {
    return this.#judges.trial(job);
  }

  async scan(job: ScanJob, control: JobControl) {
    return this.#onDevice(job, (loaded) => scan(loaded, job, control));
  }

  terms(job: AuditJob, control: JobControl): Promise<TimedTerms> {
    return timedTerms(this, job, control);
  }

  examine(job: ExaminationJob) {
    return examine(job);
  }

  /** If the device fails, the work starts again on what it falls back to, which later jobs keep. */
  async #onDevice<Result>(
    job: PreviewJob & Pick<AuditJob, 'checkpointFolder'>,
    work: (loaded: LoadedModel) => Promise<Result>,
    modules?: string[],
  ): Promise<Result> {
    const held = await this.#load(job, modules);
    using ending = new DisposableStack();
    ending.defer(() => held.loaded.freeSpares());
    if (isLastResort(held.loaded.device)) return await work(held.loaded);
    const restoreCheckpoint = await markCheckpoint(job.checkpointFolder);
    for (;;) {
      const { loaded } = held;
      try {
        return await work(loaded);
      } catch (error) {
        if (isLastResort(loaded.device) || !mayBeTheDevice(error)) throw error;
        this.#last = undefined;
        loaded.unload();
        await restoreCheckpoint();
        const device = await fallBack(loaded.device, job.request.device, error);
        held.loaded = new LoadedModel(loaded.model, device, modules);
        this.#last = held;
      }
    }
  }

  async #load({ model: location, request }: PreviewJob, modules?: string[]): Promise<Held> {
    const key = JSON.stringify([stampsOf(location), request.device, modules]);
    const last = this.#last;
    if (last?.key === key) return last;

    this.#last = undefined;
    last?.loaded.unload();
    const model = await openModel(location);
    this.#last = {
      key,
      loaded: new LoadedModel(model, await openDevice(request.device, model), modules),
    };
    return this.#last;
  }
}
