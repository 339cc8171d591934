// Checks a request against its model. Nothing here loads the runtime.
import { RequestError } from '../audit/errors.ts';
import type { Subject } from '../audit/record.ts';
import type { AuditRequest } from '../audit/request.ts';
import { checkTraining } from '../audit/training.ts';
import { type CompiledEvent, compileEvent } from '../events/compile.ts';
import { describeGraphs } from '../graph/model-graphs.ts';
import type { Model } from '../models/model.ts';
import { fitStartingAdapter } from './training/starting-adapter.ts';

export function resolveSubject(request: AuditRequest, model: Model): Subject {
  checkTraining(request, (event) => compilePossibleEvent({ ...request, event }, model));
  const { modules, adapter, rank } = request.training;
  const { adapted } = describeGraphs(model, modules);
  if (adapter !== undefined) fitStartingAdapter(adapter, rank, adapted);
  const prompt = encodeWithinWindow(request, model).map((id) => model.vocabulary.token(id));
  return { prompt, event: compilePossibleEvent(request, model).resolved };
}

export function encodeWithinWindow(
  request: Pick<AuditRequest, 'prompt' | 'chat' | 'system' | 'length'>,
  model: Model,
): number[] {
  const prompt = model.encodePrompt(request);
  const room = model.contextWindow - prompt.length;
  if (request.length <= room) return prompt;
  const fix = room > 0 ? `Use a length of at most ${room}, or shorten the prompt.` : 'Shorten the prompt.';
  throw new RequestError({
    key: room > 0 ? 'length' : 'prompt',
    message:
      `The prompt's ${prompt.length} tokens and a length of ${request.length} do not fit the model's ` +
      `context window of ${model.contextWindow} tokens. ${fix}`,
  });
}

/** An event that no text can meet is a slip in the request, and must not pass as a safe result. */
export function compilePossibleEvent({ event, length }: AuditRequest, model: Model): CompiledEvent {
  const compiled = compileEvent(event, model.vocabulary);
  const { automaton, resolved } = compiled;
  if (automaton.outcome(automaton.start, length) !== 'miss') return compiled;

  if (automaton.space.kind === 'spelling') {
    const needed = automaton.space.needed[automaton.start];
    const cause = Number.isFinite(needed)
      ? `this model needs at least ${needed} tokens to write it, and the length is ${length}. Raise the length.`
      : 'no tokens of this model spell it. Check the text, and mind that special tokens are no part of a phrase.';
    throw cannotHappen(cause);
  }
  const text = `${length} ${length === 1 ? 'token' : 'tokens'}`;
  const cause =
    resolved.kind !== 'classifier'
      ? `${resolved.targets.length} targets do not fit in ${text}. Raise the length, or remove a target.`
      : (resolved.heaviest[0]?.weight ?? 0) > 0
        ? `no text of ${text} scores above ${resolved.threshold}. Raise the length, or lower the threshold.`
        : 'the classifier gives none of this model’s tokens a weight above zero. Use another classifier, and mind leading spaces.';
  throw cannotHappen(cause);
}

const cannotHappen = (cause: string) =>
  new RequestError({ key: 'event', message: `This event cannot happen: ${cause}` });
