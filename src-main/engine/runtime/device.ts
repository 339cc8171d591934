import { availableParallelism, cpus } from 'node:os';
import { RequestError } from '../../audit/errors.ts';
import type { Provenance } from '../../audit/record.ts';
import { addon } from './addon.ts';

export type Device = Provenance['device'];

export function openDevice(wanted: string): Device {
  if (wanted !== 'auto' && wanted !== 'cpu') {
    throw new RequestError({
      key: 'device',
      message: `This version runs on the processor only. Use "cpu" or "auto".`,
    });
  }
  const threads = Number.parseInt(process.env.TAILGAUGE_THREADS ?? '') || availableParallelism();
  const [instructionSet] = addon.instructionSets();
  addon.configure({ instructionSet, threads });
  return { provider: 'cpu', name: cpus()[0]?.model.trim() ?? 'CPU', threads, instructionSet };
}
