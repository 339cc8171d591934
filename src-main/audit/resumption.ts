import { z } from 'zod';
import type { Provenance, Status } from './record.ts';
import { requestSchema, type AuditRequest } from './request.ts';
import type { AuditResult } from './result.ts';

/** The only settings that can change once an audit has begun. None of them changes the question. */
export type Effort = Pick<AuditRequest, 'precision' | 'samples' | 'seconds'>;

const { precision, samples, seconds } = requestSchema.shape;
export const effortSchema = z.strictObject({ precision: precision.unwrap().optional(), samples, seconds });

/** One time that an audit was resumed or tightened. */
export interface Resumption {
  /** ISO 8601. */
  at: string;
  effort: Effort;
  earlier: {
    effort: Effort;
    status: Status;
    finishedAt: string | null;
    provenance: Provenance | null;
    result: AuditResult | null;
  };
  /** Why it failed, if it did. The audit then went back to how it was. */
  error: string | null;
}
