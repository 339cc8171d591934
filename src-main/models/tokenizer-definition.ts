import { z } from 'zod';
import { MAX_VOCABULARY } from './config.ts';
import { COPY_AGAIN, modelError } from './errors.ts';
import { ADDED_TOKENS, MERGES, TOKENIZER, VOCAB } from './files.ts';
import type { ModelFolder } from './folder.ts';
import { addedTokenSchema, namedTokens, tokenId, type TokenizerConfig } from './tokenizer-config.ts';

/** One stage of a tokenizer's pipeline. A `Sequence` holds further stages. */
const stageSchema = z.looseObject({ type: z.string() });
export type Stage = z.infer<typeof stageSchema>;

/** Checked in place: a schema would copy hundreds of thousands of entries. */
const vocabSchema = z.custom<Record<string, number>>(
  (vocab) =>
    typeof vocab === 'object' &&
    vocab !== null &&
    Object.values(vocab).every((id) => Number.isInteger(id) && id >= 0 && id <= MAX_VOCABULARY),
  'expected an id for each token',
);

const definitionSchema = z.object({
  added_tokens: z.array(addedTokenSchema.extend({ id: tokenId })).default([]),
  normalizer: stageSchema.nullable().default(null),
  pre_tokenizer: stageSchema.nullable().default(null),
  post_processor: stageSchema.nullable().default(null),
  decoder: stageSchema.nullable().default(null),
  model: z.looseObject({
    type: z.literal('BPE', 'only BPE tokenizers are supported').default('BPE'),
    vocab: vocabSchema,
    merges: z.custom<unknown[]>(Array.isArray, 'expected a list of merges'),
  }),
});

/** The contents of `tokenizer.json`. */
export type TokenizerDefinition = z.infer<typeof definitionSchema>;

/** A pipeline's stages in order, with sequences opened up. */
export function stagesOf(stage: Stage | null): Stage[] {
  if (stage?.type !== 'Sequence') return stage ? [stage] : [];
  const inner = stage.normalizers ?? stage.pretokenizers ?? stage.processors ?? stage.decoders;
  return (z.array(stageSchema).safeParse(inner).data ?? []).flatMap(stagesOf);
}

const END_OF_TEXT = '<|endoftext|>';

/** GPT-2's original two files, as the definition that transformers makes of them. */
function fromVocabAndMerges(folder: ModelFolder, config: TokenizerConfig): TokenizerDefinition {
  const vocab = folder.json(VOCAB, vocabSchema);
  const merges = folder
    .text(MERGES)
    .split(/\r\n|\r|\n/)
    .filter((line) => line !== '' && !line.startsWith('#version'));
  const stray = merges.find((merge) => !merge.includes(' ') || !Object.hasOwn(vocab, merge.replace(' ', '')));
  if (stray !== undefined) {
    throw modelError(
      `${folder.pathOf(MERGES)} does not match ${VOCAB} at ${JSON.stringify(stray.slice(0, 80))}. ${COPY_AGAIN}`,
    );
  }
  const added = Object.entries(folder.optionalJson(ADDED_TOKENS, vocabSchema) ?? {});
  return {
    added_tokens: [
      ...added.map(([content, id]) => ({ id, content })),
      ...(END_OF_TEXT in vocab ? [{ id: vocab[END_OF_TEXT], content: END_OF_TEXT, special: true }] : []),
    ],
    normalizer: null,
    pre_tokenizer: { type: 'ByteLevel', add_prefix_space: config.add_prefix_space ?? false },
    post_processor: config.add_bos_token
      ? {
          type: 'TemplateProcessing',
          single: [{ SpecialToken: { id: config.bos_token ?? END_OF_TEXT } }, { Sequence: { id: 'A' } }],
        }
      : null,
    decoder: { type: 'ByteLevel' },
    model: { type: 'BPE', vocab, merges },
  };
}

/** The tokenizer's config can add tokens, and can name ordinary ones as special. */
function allAddedTokens({ added_tokens: listed, model }: TokenizerDefinition, config: TokenizerConfig) {
  const tokens = new Map(listed.map((token) => [token.content, token]));
  for (const [id, token] of Object.entries(config.added_tokens_decoder ?? {})) {
    tokens.set(token.content, { id: Number(id), ...tokens.get(token.content), ...token });
  }
  for (const content of [
    ...Object.values(namedTokens(config)),
    ...(config.additional_special_tokens ?? []),
  ]) {
    const token = tokens.get(content);
    if (token) tokens.set(content, { ...token, special: true });
    else if (Object.hasOwn(model.vocab, content)) {
      tokens.set(content, { id: model.vocab[content], content, special: true });
    }
  }
  return [...tokens.values()];
}

export function readTokenizerDefinition(folder: ModelFolder, config: TokenizerConfig): TokenizerDefinition {
  const definition = folder.optionalJson(TOKENIZER, definitionSchema) ?? fromVocabAndMerges(folder, config);
  return { ...definition, added_tokens: allAddedTokens(definition, config) };
}
