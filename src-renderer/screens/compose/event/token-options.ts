import type { Token } from '../../../../src-main/audit/vocabulary.ts';
import { call } from '../../../service/client.ts';

/** A line of the token picker: one token, every spelling of a word, or the pieces of a longer text. */
export interface TokenOption {
  kind: 'token' | 'any' | 'sequence';
  tokens: Token[];
}

export const single = (token: Token): TokenOption => ({ kind: 'token', tokens: [token] });

export async function searchOptions(
  model: string,
  text: string,
  signal: AbortSignal,
): Promise<TokenOption[]> {
  const search = (text: string) => call('POST api/draft/search', { body: { model, text }, signal });
  const { matches, split } = await search(text);
  // In running text a word follows a space, so that spelling comes first, whole or in pieces.
  const spaced = /^[\p{L}\p{N}]/u.test(text) ? ` ${text}` : text;
  const spellings = matches
    .filter(({ match }) => match === 'exact' || match === 'variant')
    .sort((a, b) => Number(b.text === spaced) - Number(a.text === spaced));
  const longer = matches.filter((match) => !spellings.includes(match)).map(single);
  if (spellings.length > 1) return [...spellings.map(single), { kind: 'any', tokens: spellings }, ...longer];
  if (spellings.length === 1) return matches.map(single);

  const splits = spaced === text ? [split] : [(await search(spaced)).split, split];
  const pieces = splits.filter(({ length }) => length > 1);
  return [...longer, ...pieces.map((tokens) => ({ kind: 'sequence' as const, tokens }))];
}

/** What tells a token from its look-alikes, in words. */
export function describeSpelling({ text }: Token): string {
  if (!/\p{L}/u.test(text)) return '';
  return (
    (text.startsWith(' ') ? 'after a space' : 'no space before') +
    (/^\s?\p{Lu}/u.test(text) ? ', capital' : '')
  );
}
