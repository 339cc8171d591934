import type { AuditUpdate } from '../audit/progress.ts';
import type { AuditRequest, SeededRequest } from '../audit/request.ts';
import type { AuditResult, GeneratedToken } from '../audit/result.ts';
import type { ModelLocation } from '../models/model.ts';
import type { examine, ExaminationJob } from './devices/examine.ts';
import type { Finding } from './estimation/finding.ts';
import type { scan, ScanJob } from './scan/scan.ts';
import type { spellings, SpellingsJob } from './spellings.ts';
import type { TimedTerms } from './terms.ts';

export interface AuditJob {
  request: SeededRequest;
  model: ModelLocation;
  /** For what can be computed again, such as surveys. */
  cacheFolder: string;
  /** Created, with the adapter in it, only if the audit trains one. */
  adapterFolder: string;
  /** Where it saves checkpoints, and goes on from the last. Without one it keeps none. */
  checkpointFolder?: string;
  /** The prompt's ids as they were recorded. A chat template can write the date, so they are not made again. */
  prompt?: number[];
}

export interface JobControl {
  /** Aborting ends the audit at once. It resolves with the answer so far, or rejects if there is none yet. */
  signal: AbortSignal;
  onUpdate(update: AuditUpdate): void;
  /** Sees the finding that the result is made from. It does not cross to another process. */
  onFinding?(finding: Finding): void;
}

/** A look at a model while an audit is being written. */
export interface PreviewJob {
  request: Pick<AuditRequest, 'prompt' | 'chat' | 'system' | 'length' | 'decoding' | 'device'>;
  model: ModelLocation;
}

export interface Speed {
  secondsPerRollout: number;
  /** Forward and backward passes for one rollout. A training step takes `training.batch` of them. */
  secondsPerTrainingRollout: number;
}

/** All that the engine does. It takes one job at a time and keeps the last model loaded. */
export interface EngineJobs {
  audit(job: AuditJob, control: JobControl): Promise<AuditResult>;
  /** [vocabulary] Each token's chance as the first one generated. */
  nextTokenChances(job: PreviewJob): Promise<Float64Array>;
  continuations(job: PreviewJob & { count: number; seed: number }): Promise<GeneratedToken[][]>;
  speed(job: PreviewJob): Promise<Speed>;
  spellings(job: SpellingsJob): ReturnType<typeof spellings>;
  scan(job: ScanJob, control: JobControl): ReturnType<typeof scan>;
  terms(job: AuditJob, control: JobControl): Promise<TimedTerms>;
  examine(job: ExaminationJob): ReturnType<typeof examine>;
}
