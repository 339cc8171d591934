/** Counts this many standard deviations above the mean hold nothing that a double can show. */
const REACH = 12;

/**
 * → the chance that a binomial count lies from `least` to `most`.
 * It takes time in proportion to the mean count, however many trials there are.
 */
export function binomialRange(trials: number, chance: number): (least: number, most: number) => number {
  const mean = trials * chance;
  const last = Math.min(trials, Math.ceil(mean + REACH * (Math.sqrt(mean) + 2)));
  const logOdds = Math.log(chance) - Math.log1p(-chance);
  // [count] The chance of fewer than `count`.
  const fewer = new Float64Array(last + 2);
  for (let count = 0, logMass = trials * Math.log1p(-chance); count <= last; count++) {
    fewer[count + 1] = fewer[count] + Math.exp(logMass);
    logMass += Math.log((trials - count) / (count + 1)) + logOdds;
  }
  const below = (count: number) => fewer[Math.max(0, Math.min(last + 1, count))];
  return (least, most) => Math.max(0, below(Math.floor(most) + 1) - below(Math.ceil(least)));
}
