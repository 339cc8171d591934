import { availableParallelism, cpus } from 'node:os';
import type { Provenance } from '../../audit/record.ts';
import { addon } from './addon.ts';

export type Device = Provenance['device'];

export function openDevice(): Device {
  const threads = Number.parseInt(process.env.TAILGAUGE_THREADS ?? '') || availableParallelism();
  const [instructionSet] = addon.instructionSets();
  addon.configure({ instructionSet, threads });
  return { provider: 'cpu', name: cpus()[0]?.model.trim() ?? 'CPU', threads, instructionSet };
}
