/**
 * A number as people type it: `1e-9`, `0,7`, `10,000`, `1 in 1,000,000`, `5 %`.
 * Undefined for no text, and NaN for text that is no number.
 */
export function parseNumber(typed: string): number | undefined {
  const text = typed.replace(/\s/g, '').replaceAll('−', '-');
  if (text === '') return undefined;
  const odds = /^1(?:in|\/)(.+)$/i.exec(text);
  // Rounded, so that 1 in 1e5 is 0.00001 and not a neighbour of it.
  if (odds) return tidy(1 / parsePlain(odds[1]));
  return text.endsWith('%') ? tidy(parsePlain(text.slice(0, -1)) / 100) : parsePlain(text);
}

function parsePlain(text: string): number {
  const isGrouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text);
  const plain = isGrouped ? text.replaceAll(',', '') : text.replace(',', '.');
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

const tidy = (value: number) => Number(value.toPrecision(12));

/** Text that is no number goes to the service as it is, to be named in the error. */
export function numberIn(typed: string): number | string | undefined {
  const value = parseNumber(typed);
  return value === undefined || Number.isFinite(value) ? value : typed;
}

export const typedFrom = (value: number | undefined) => (value === undefined ? '' : String(value));
