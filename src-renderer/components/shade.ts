/** Shading runs on a log scale, over this many powers of ten. */
export const SHADED_DECADES = 10;

/** 1 for a certain token, down to 0 for one at the rare end of the scale or past it. */
export function likelihoodShade(probability: number): number {
  return Math.max(0, 1 + Math.log10(probability) / SHADED_DECADES);
}

/** The rarer the token, the stronger its colour. */
export function rarityColour(probability: number): string {
  const strength = 4 + 52 * (1 - likelihoodShade(probability));
  return `color-mix(in srgb, var(--accent-fill) ${strength.toFixed(0)}%, transparent)`;
}
