import { parseInput } from '../../audit/parse.ts';
import { effortSchema, resumedRequest, type Effort } from '../../audit/resumption.ts';
import { attend, type DisplayOptions } from '../attend.ts';
import { withHistory } from '../open-history.ts';

export type ResumeOptions = DisplayOptions & Partial<Record<keyof Effort, unknown>> & { model?: string };

export function resume(id: number, { json, quiet, model, ...flags }: ResumeOptions): Promise<void> {
  const effort = parseInput(effortSchema, flags, 'resume');
  return withHistory((store) => {
    const request = resumedRequest(store.find(id), effort);
    return attend(store, {
      request: { ...request, model: model ?? request.model },
      json,
      quiet,
      begin: (queue, given) => queue.resume({ ...given, id, effort }),
    });
  });
}
