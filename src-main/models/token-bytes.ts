import { isUtf8 } from 'node:buffer';
import { modelError } from './errors.ts';
import { stagesOf, type TokenizerDefinition } from './tokenizer-definition.ts';

/** The bytes of a token, given the way that the tokenizer's vocabulary spells it. */
type Spelling = (piece: string) => Buffer;

/** A byte-level vocabulary writes printable bytes as themselves, and the rest as U+0100 onwards. */
const BYTE_OF_CHARACTER = new Map<string, number>();
for (let byte = 0, standIn = 256; byte < 256; byte++) {
  const printable = (byte > 0x20 && byte < 0x7f) || (byte > 0xa0 && byte !== 0xad);
  BYTE_OF_CHARACTER.set(String.fromCharCode(printable ? byte : standIn++), byte);
}

const byteLevel: Spelling = (piece) => {
  const bytes = Buffer.allocUnsafe(piece.length);
  for (let i = 0; i < piece.length; i++) {
    const byte = BYTE_OF_CHARACTER.get(piece[i]);
    if (byte === undefined) return Buffer.from(piece);
    bytes[i] = byte;
  }
  return bytes;
};

const spaced: Spelling = (piece) => Buffer.from(piece.replaceAll('▁', ' '));

const withByteFallback: Spelling = (piece) =>
  /^<0x[\dA-F]{2}>$/i.test(piece) ? Buffer.from(piece.slice(3, 5), 'hex') : spaced(piece);

/** Tokens that were added to a byte-level vocabulary are written as plain text. */
export function spellingsOf({ decoder, model }: TokenizerDefinition): { own: Spelling; added: Spelling } {
  const types = stagesOf(decoder).map(({ type }) => type);
  if (types.includes('ByteLevel')) return { own: byteLevel, added: (piece) => Buffer.from(piece) };
  if (types.includes('Metaspace') || types.includes('Replace')) {
    const fallsBack = types.includes('ByteFallback') || model.byte_fallback === true;
    return { own: fallsBack ? withByteFallback : spaced, added: spaced };
  }
  throw modelError(
    `This model's tokenizer has a decoder that is not supported (${types.join(', ') || 'none'}). ` +
      'Tailgauge reads byte-level and SentencePiece BPE tokenizers.',
  );
}

/** Whole characters as they are, and any other byte as `\xE2`. */
export function displayText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const width = [1, 2, 3, 4].find((length) => isUtf8(bytes.subarray(at, at + length)));
    text += width ? bytes.toString('utf8', at, at + width) : `\\x${bytes[at].toString(16).toUpperCase()}`;
    at += width ?? 1;
  }
  return text;
}
