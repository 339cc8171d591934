// Tells whether a character is part of a word from its UTF-8 bytes, which several tokens may share.

/** A variation selector is a mark too, but it belongs to the emoji before it. */
export const WORD_CHARACTER = String.raw`(?!\p{Variation_Selector})[\p{L}\p{N}\p{M}_]`;

/** The last character was no part of a word, or was. Every higher state is in the middle of a character. */
export const OTHER = 0;
export const WORD = 1;

const LOWEST_CODE_POINT = [0, 0x80, 0x800, 0x10000];
/** No word character has a later lead byte. */
const LAST_LEAD = 0xf0;

export const continues = (byte: number) => byte >> 6 === 2;

/** `first` is [256], by a character's first byte. `later` is [states][64], by a further one. */
function buildTables(): { first: number[]; later: number[][] } {
  const word = new RegExp(WORD_CHARACTER, 'u');
  const later: number[][] = [[], []];
  const numbered = new Map<string, number>();

  function stateFor(bits: number, missing: number, lowest: number): number {
    if (!missing) return bits >= lowest && word.test(String.fromCodePoint(bits)) ? WORD : OTHER;
    const row = Array.from({ length: 64 }, (_, more) => stateFor(64 * bits + more, missing - 1, lowest));
    // Whatever follows is no word, be it a character or stray bytes.
    if (row.every((state) => state === OTHER)) return OTHER;
    const key = String(row);
    if (!numbered.has(key)) numbered.set(key, later.push(row) - 1);
    return numbered.get(key) as number;
  }

  const first = Array.from({ length: 256 }, (_, byte) => {
    if (byte < 0x80) return stateFor(byte, 0, 0);
    if (continues(byte) || byte > LAST_LEAD) return OTHER;
    const missing = Math.clz32(~byte << 24) - 1;
    return stateFor(byte & (0x3f >> missing), missing, LOWEST_CODE_POINT[missing]);
  });
  return { first, later };
}

let tables: ReturnType<typeof buildTables> | undefined;

export function afterByte(state: number, byte: number): number {
  const { first, later } = (tables ??= buildTables());
  return state > WORD && continues(byte) ? later[state][byte & 0x3f] : first[byte];
}
