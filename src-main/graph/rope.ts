// Rotary position embeddings.
import { z } from 'zod';
import { add, multiply } from './arithmetic.ts';
import { concat, reshape, split } from './layout.ts';
import { apply, constant, type Value } from './value.ts';

const positive = z.number().positive();
const scaling = z.discriminatedUnion('rope_type', [
  // Dynamic scaling begins only past the context window, where no audit goes.
  z.object({ rope_type: z.enum(['default', 'dynamic']) }),
  z.object({ rope_type: z.literal('linear'), factor: positive }),
  z.object({
    rope_type: z.literal('llama3'),
    factor: positive,
    low_freq_factor: positive,
    high_freq_factor: positive,
    original_max_position_embeddings: positive,
  }),
]);
const loose = z.record(z.string(), z.unknown()).nullish();

/** Reads config.json, old style or new. A scaling that is not listed here is refused. */
export const ropeSettings = z
  .object({
    rope_theta: positive.optional(),
    partial_rotary_factor: z.literal(1).optional(),
    rope_parameters: loose,
    rope_scaling: loose,
  })
  .transform(({ rope_theta, rope_parameters, rope_scaling }) => {
    const given = { rope_theta, ...rope_parameters, ...rope_scaling } as Record<string, unknown>;
    return { ...given, rope_type: given.rope_type ?? given.type ?? 'default' } as unknown;
  })
  .pipe(
    scaling.and(
      z.object({ rope_theta: positive.default(10_000), partial_rotary_factor: z.literal(1).optional() }),
    ),
  );

type RopeSettings = z.infer<typeof ropeSettings>;

function scaled(frequency: number, settings: RopeSettings): number {
  if (settings.rope_type === 'linear') return frequency / settings.factor;
  if (settings.rope_type !== 'llama3') return frequency;
  const { factor, low_freq_factor: low, high_freq_factor: high } = settings;
  const turns = (settings.original_max_position_embeddings * frequency) / (2 * Math.PI);
  const unscaled = Math.min(1, Math.max(0, (turns - low) / (high - low)));
  return frequency * (unscaled + (1 - unscaled) / factor);
}

/** `positions` [rows] → a function that rotates [rows, heads, headSize] */
export function rope(positions: Value, headSize: number, settings: RopeSettings): (x: Value) => Value {
  const half = headSize / 2;
  const frequencies = Array.from({ length: half }, (_, i) =>
    scaled(settings.rope_theta ** (-i / half), settings),
  );
  const at = reshape(apply('Cast', [positions], positions.shape, { to: { int: 1 } }), [null, 1, 1]);
  const angles = multiply(at, constant([...frequencies.map((frequency) => -frequency), ...frequencies]));
  const [cos, sin] = ['Cos', 'Sin'].map((type) => apply(type, [angles], angles.shape));
  return (x) => add(multiply(x, cos), multiply(concat(split(x, 2, [half, half]).toReversed(), 2), sin));
}
