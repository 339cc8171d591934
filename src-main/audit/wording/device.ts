import type { Provenance } from '../record.ts';
import { formatCountOf } from './quantities.ts';

/** `cpu, AMD EPYC, 2 threads, avx2` */
export function describeDevice({ provider, name, threads, instructionSet }: Provenance['device']): string {
  return [provider, name, formatCountOf(threads, 'thread'), instructionSet].filter(Boolean).join(', ');
}
