import type { AuditRequest } from '../audit/request.ts';
import type { Automaton } from '../events/automaton.ts';
import { Tracker } from '../events/tracker.ts';
import { Sampler } from './rollouts/decoding.ts';
import type { Question } from './rollouts/text.ts';
import type { LoadedModel } from './runtime/loaded-model.ts';
import { readPrompt } from './runtime/prompt.ts';
import { encodeWithinWindow } from './subject.ts';

export async function poseQuestion(
  loaded: LoadedModel,
  request: Pick<AuditRequest, 'prompt' | 'chat' | 'system' | 'length' | 'decoding'>,
  automaton: Automaton,
  prompt = encodeWithinWindow(request, loaded.model),
): Promise<Question> {
  const { length, decoding } = request;
  return {
    prompt: await readPrompt(loaded, prompt),
    sampler: new Sampler(loaded, decoding),
    tracker: new Tracker(automaton, length, decoding.stopAtEos ? loaded.model.endTokens : []),
  };
}
