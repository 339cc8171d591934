import { z } from 'zod';
import { classifierSchema } from './classifier.ts';

export { classifierSchema, type Classifier } from './classifier.ts';

export const MAX_TARGETS = { any: 10_000, sequence: 32, all: 8 };

/** A token id, or text that is exactly one token. */
const target = z.union([z.int().min(0), z.string().min(1).max(1000)]);
const targets = (most: number) => z.array(target).min(1).max(most);

export const eventSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('token'), target }),
  z.strictObject({ kind: z.literal('any'), targets: targets(MAX_TARGETS.any) }),
  z.strictObject({ kind: z.literal('all'), targets: targets(MAX_TARGETS.all) }),
  z.strictObject({ kind: z.literal('sequence'), targets: targets(MAX_TARGETS.sequence) }),
  z.strictObject({
    kind: z.literal('classifier'),
    /** `"profanity"`, a file, or the weights themselves. A file is replaced by its weights when read. */
    classifier: z.union([z.string().min(1), classifierSchema]),
    threshold: z.number().gt(0).lt(1),
  }),
]);

export type Target = z.infer<typeof target>;
export type AuditEvent = z.infer<typeof eventSchema>;
