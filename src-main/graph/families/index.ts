import type { Family } from '../family.ts';
import { gpt2 } from './gpt2.ts';

/** By the `model_type` of config.json. */
export const FAMILIES = new Map<string, Family>([['gpt2', gpt2]]);
