import type { PreviewJob } from './jobs.ts';
import type { LoadedModel } from './runtime/loaded-model.ts';

export type SpellingsJob = PreviewJob;

export async function spellings(..._: [LoadedModel, SpellingsJob]) {
  return null;
}
