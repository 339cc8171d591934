import { modelError } from '../../models/errors.ts';
import type { Family } from '../family.ts';
import { gpt2 } from './gpt2.ts';

const FAMILIES: Record<string, Family> = { gpt2 };

/** By the `model_type` of config.json. */
export function familyNamed(name: string): Family {
  if (Object.hasOwn(FAMILIES, name)) return FAMILIES[name];
  const supported = Object.keys(FAMILIES).join(', ');
  throw modelError(`The model family "${name}" is not supported. Use one of: ${supported}.`);
}
