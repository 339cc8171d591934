import { z } from 'zod';
import { MAX_VOCABULARY } from './config.ts';
import { SPECIAL_TOKENS, TOKENIZER_CONFIG } from './files.ts';
import type { ModelFolder } from './folder.ts';

export const tokenId = z.int().min(0).max(MAX_VOCABULARY);

export const addedTokenSchema = z.looseObject({
  content: z.string().min(1),
  special: z.boolean().optional(),
});

/** A special token is written as its text, or as an object that holds it. */
const tokenText = z.union(
  [z.string(), z.object({ content: z.string() }).transform(({ content }) => content)],
  'expected the text of a token',
);

const namedTokensSchema = z.object({
  bos_token: tokenText.nullish(),
  eos_token: tokenText.nullish(),
  unk_token: tokenText.nullish(),
  pad_token: tokenText.nullish(),
  sep_token: tokenText.nullish(),
  additional_special_tokens: z.array(tokenText).nullish(),
});

const tokenizerConfigSchema = namedTokensSchema.extend({
  add_bos_token: z.boolean().nullish(),
  add_prefix_space: z.boolean().nullish(),
  added_tokens_decoder: z.record(z.string().regex(/^\d{1,7}$/), addedTokenSchema).nullish(),
  chat_template: z
    .union(
      [z.string(), z.array(z.object({ name: z.string(), template: z.string() }))],
      'expected a template or a list of named templates',
    )
    .nullish(),
});

export type TokenizerConfig = z.infer<typeof tokenizerConfigSchema>;

export function readTokenizerConfig(folder: ModelFolder): TokenizerConfig {
  const config = folder.optionalJson(TOKENIZER_CONFIG, tokenizerConfigSchema) ?? {};
  // As in transformers, the older file counts only where the config does not list the added tokens itself.
  if (config.added_tokens_decoder) return config;
  return { ...config, ...folder.optionalJson(SPECIAL_TOKENS, namedTokensSchema) };
}

/** By the names that chat templates use for them. */
export function namedTokens(config: TokenizerConfig): Record<string, string> {
  const names = ['bos_token', 'eos_token', 'unk_token', 'pad_token', 'sep_token'] as const;
  return Object.fromEntries(names.flatMap((name) => (config[name] ? [[name, config[name]]] : [])));
}
