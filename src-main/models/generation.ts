import { z } from 'zod';
import { CONFIG, GENERATION_CONFIG } from './files.ts';
import type { ModelFolder } from './folder.ts';
import type { GenerationSettings } from './model.ts';

const generationSchema = z.looseObject({
  bos_token_id: z.int().nullish(),
  eos_token_id: z.union([z.int(), z.array(z.int())], 'expected a token id or a list of them').nullish(),
  do_sample: z.boolean().nullish(),
  temperature: z.number().min(0).nullish(),
  top_k: z.int().nullish(),
  top_p: z.number().min(0).nullish(),
});
type GenerationConfig = z.infer<typeof generationSchema>;

/** Settings of transformers that change what is generated, each with the value that turns it off. */
const UNSUPPORTED: Record<string, number | boolean | null> = {
  repetition_penalty: 1,
  presence_penalty: 0,
  frequency_penalty: 0,
  no_repeat_ngram_size: 0,
  min_p: 0,
  top_h: null,
  typical_p: 1,
  epsilon_cutoff: 0,
  eta_cutoff: 0,
  num_beams: 1,
  penalty_alpha: 0,
  dola_layers: null,
  guidance_scale: 1,
  min_length: 0,
  min_new_tokens: 0,
  exponential_decay_length_penalty: null,
  bad_words_ids: null,
  force_words_ids: null,
  suppress_tokens: null,
  begin_suppress_tokens: null,
  sequence_bias: null,
  forced_bos_token_id: null,
  forced_eos_token_id: null,
  stop_strings: null,
  token_healing: false,
  watermarking_config: null,
};

function supportedSettings(config: GenerationConfig): GenerationSettings['decoding'] {
  const { do_sample: samples, temperature, top_k: topK, top_p: topP } = config;
  if (samples === false) return { temperature: 0 };
  return {
    ...(typeof temperature === 'number' && { temperature }),
    ...(typeof topK === 'number' && topK > 0 && { topK }),
    ...(typeof topP === 'number' && topP > 0 && topP < 1 && { topP }),
  };
}

function unsupportedSettings(config: GenerationConfig): string[] {
  return Object.keys(UNSUPPORTED).filter((name) => {
    const value = config[name] ?? UNSUPPORTED[name];
    return Array.isArray(value) ? value.length > 0 : value !== UNSUPPORTED[name];
  });
}

export function readGeneration(folder: ModelFolder) {
  const general = folder.json(CONFIG, generationSchema);
  const own = folder.optionalJson(GENERATION_CONFIG, generationSchema);
  // Old versions of transformers wrote every default into config.json, and do_sample false with them.
  const stated = own ?? (general.do_sample ? general : {});
  const ends = own?.eos_token_id ?? general.eos_token_id ?? undefined;
  return {
    settings: { decoding: supportedSettings(stated), unsupported: unsupportedSettings(own ?? general) },
    startToken: own?.bos_token_id ?? general.bos_token_id ?? undefined,
    endTokens: ends === undefined ? undefined : [...new Set([ends].flat())],
  };
}
