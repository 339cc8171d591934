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
  const spellings = matches.filter(({ match }) => match === 'exact' || match === 'variant');
  const longer = matches.filter((match) => !spellings.includes(match)).map(single);
  if (spellings.length > 1) return [...spellings.map(single), { kind: 'any', tokens: spellings }, ...longer];
  if (spellings.length === 1) return matches.map(single);

  // In running text a word follows a space, and that changes its pieces. That spelling is the likelier.
  const splits = /^\s/.test(text) ? [split] : [(await search(` ${text}`)).split, split];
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
