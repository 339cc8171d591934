import type { JobControl, PreviewJob } from '../jobs.ts';
import type { LoadedModel } from '../runtime/loaded-model.ts';

export type ScanJob = PreviewJob;

export async function scan(..._: [LoadedModel, ScanJob, JobControl]) {
  return null;
}
