/** ESSr, (Σw)² / (n·Σw²): 1 if all weights are equal, and 1/n if one outweighs the rest. */
export function essRatio(logWeights: number[]): number {
  const largest = logWeights.reduce((a, b) => Math.max(a, b));
  const weights = logWeights.map((logWeight) => Math.exp(logWeight - largest));
  const sum = weights.reduce((total, weight) => total + weight);
  const squares = weights.reduce((total, weight) => total + weight * weight, 0);
  return sum ** 2 / (weights.length * squares);
}
