import { Template } from '@huggingface/jinja';
import { RequestError } from '../audit/errors.ts';
import { modelError, reasonOf } from './errors.ts';
import { CHAT_TEMPLATE } from './files.ts';
import type { ModelFolder } from './folder.ts';
import { lazy } from './lazy.ts';
import { namedTokens, type TokenizerConfig } from './tokenizer-config.ts';

/** The text of a conversation, up to where the model's answer begins. */
export type ChatTemplate = (prompt: string, system?: string) => string;

function readSource(folder: ModelFolder, { chat_template: inline }: TokenizerConfig): string | undefined {
  if (folder.has(CHAT_TEMPLATE)) return folder.text(CHAT_TEMPLATE);
  return Array.isArray(inline)
    ? inline.find(({ name }) => name === 'default')?.template
    : (inline ?? undefined);
}

function noSystemRole(evidence: string): RequestError {
  return new RequestError({
    key: 'system',
    message:
      `This model's chat template has no system role (${evidence}). ` +
      'Remove the system message, or put its text at the start of the prompt.',
  });
}

export function readChatTemplate(folder: ModelFolder, config: TokenizerConfig): ChatTemplate | undefined {
  const source = readSource(folder, config);
  if (!source) return undefined;
  // Jinja reads every kind of line ending as a line feed, so a checkout on Windows gives the same prompt.
  const template = lazy(() => new Template(source.replace(/\r\n?/g, '\n')));

  const render: ChatTemplate = (prompt, system) =>
    template().render({
      ...namedTokens(config),
      messages: [
        ...(system === undefined ? [] : [{ role: 'system', content: system }]),
        { role: 'user', content: prompt },
      ],
      tools: null,
      documents: null,
      add_generation_prompt: true,
    });

  return (prompt, system) => {
    let withoutSystem: string;
    try {
      withoutSystem = render(prompt);
    } catch (error) {
      // Some templates insist on a system message.
      if (system === undefined) throw templateFailed(error);
      withoutSystem = '';
    }
    if (system === undefined) return withoutSystem;

    let text: string;
    try {
      text = render(prompt, system);
    } catch (error) {
      throw withoutSystem ? noSystemRole(`it says "${reasonOf(error)}"`) : templateFailed(error);
    }
    if (text === render(prompt, `${system}.`)) throw noSystemRole('it leaves the message out');
    return text;
  };
}

function templateFailed(error: unknown): RequestError {
  return modelError(
    `This model's chat template failed: ${reasonOf(error)}. ` +
      'Turn chat off and write the formatted conversation as the prompt.',
  );
}
