import type { Problem } from '../audit/errors.ts';
import type { EstimatePoint, Progress, TrainingPoint } from '../audit/progress.ts';
import type { AuditRecord } from '../audit/record.ts';
import type { AuditFile } from '../audit/request.ts';

/** What `runAudit` yields. `finished` comes once, and last. */
export type AuditNews =
  | { type: 'download'; file: string; bytes: number; totalBytes: number }
  | ({ type: 'progress' } & Progress)
  | ({ type: 'training' } & TrainingPoint)
  | ({ type: 'estimate' } & EstimatePoint)
  | { type: 'finished'; audit: AuditRecord };

export type ToHost = { type: 'run'; file: AuditFile; base: string } | { type: 'stop' };

export type FromHost =
  AuditNews | { type: 'refusal'; problems: Problem[] } | { type: 'failure'; name: string; message: string };
