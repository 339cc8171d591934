import { Tokenizer } from '@huggingface/tokenizers';
import { COPY_AGAIN, modelError, reasonOf } from './errors.ts';
import { lazy } from './lazy.ts';
import { stagesOf, type TokenizerDefinition } from './tokenizer-definition.ts';

/** Turns text into tokens. A special token's text becomes that token. */
export interface Encoder {
  /** For text that a document starts with, where SentencePiece tokenizers put a space in front. */
  opening(text: string): number[];
  /** For text that follows other text: nothing is put in front. */
  continuation(text: string): number[];
  /** The tokens that the tokenizer puts before every document: its BOS, or none. */
  prefix(): number[];
}

function withoutLeadingSpace(definition: TokenizerDefinition): TokenizerDefinition {
  const normalizers = stagesOf(definition.normalizer).filter(({ type }) => type !== 'Prepend');
  const pretokenizers = stagesOf(definition.pre_tokenizer).map((stage) => ({
    ...stage,
    add_prefix_space: false,
    prepend_scheme: 'never',
  }));
  return {
    ...definition,
    normalizer: { type: 'Sequence', normalizers },
    pre_tokenizer: { type: 'Sequence', pretokenizers },
  };
}

/** The parts of the library's types that are used here. Its own do not resolve under Node's module rules. */
interface PreTokenizer {
  config?: { type: string };
  pattern?: RegExp;
  tokenizers?: (PreTokenizer | null)[];
}

interface LibraryTokenizer {
  model: unknown;
  pre_tokenizer: PreTokenizer | null;
  post_processor: { post_process(tokens: string[], pair: null, add: true): { tokens: string[] } } | null;
  encode(text: string, options: { add_special_tokens: boolean }): { ids: number[] };
  token_to_id(token: string): number | undefined;
}

/** The library splits with JavaScript's `\s`, which differs from the reference on U+0085 and U+FEFF. */
function splitOnUnicodeSpaces(stage: PreTokenizer | null): void {
  stage?.tokenizers?.forEach(splitOnUnicodeSpaces);
  if (stage?.config?.type !== 'ByteLevel' || !stage.pattern) return;
  const source = stage.pattern.source
    .replaceAll('\\s', '\\p{White_Space}')
    .replaceAll('\\S', '\\P{White_Space}');
  stage.pattern = new RegExp(source, 'gu');
}

function buildTokenizer(definition: object): LibraryTokenizer {
  const tokenizer: LibraryTokenizer = new Tokenizer(definition, {});
  splitOnUnicodeSpaces(tokenizer.pre_tokenizer);
  return tokenizer;
}

function blamingTokenizer<T>(use: () => T): T {
  try {
    return use();
  } catch (error) {
    throw modelError(`This model's tokenizer cannot be used: ${reasonOf(error)}. ${COPY_AGAIN}`);
  }
}

export function createEncoder(definition: TokenizerDefinition): Encoder {
  const opening = lazy(() => buildTokenizer(definition));
  const continuation = lazy(() => {
    // The table of merges takes seconds to build, so the two tokenizers share one.
    const empty = { type: 'BPE', vocab: {}, merges: [] };
    const tokenizer = buildTokenizer({ ...withoutLeadingSpace(definition), model: empty });
    tokenizer.model = opening().model;
    return tokenizer;
  });
  const encodeWith = (tokenizer: () => LibraryTokenizer) => (text: string) =>
    blamingTokenizer(() => tokenizer().encode(text, { add_special_tokens: false }).ids);

  const prefix = (): number[] => {
    // Only what comes before the text counts: an end token after it would close the prompt.
    const text = '\0text';
    const tokens = opening().post_processor?.post_process([text], null, true).tokens ?? [text];
    return tokens.slice(0, tokens.indexOf(text)).map((token) => {
      const id = opening().token_to_id(token);
      if (id === undefined) throw new Error(`it starts texts with ${token}, which is not in its vocabulary`);
      return id;
    });
  };
  return {
    opening: encodeWith(opening),
    continuation: encodeWith(continuation),
    prefix: () => blamingTokenizer(prefix),
  };
}
