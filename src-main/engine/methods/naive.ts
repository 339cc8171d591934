import type { Finding } from '../estimation/finding.ts';
import { samplePlainly } from '../estimation/sample.ts';
import type { Run } from '../run.ts';

/** The share of base rollouts that hit. */
export function naive(run: Run): Promise<Finding> {
  return samplePlainly(run, { name: 'estimating', goal: run.request, deadline: run.deadline });
}
