import { availableParallelism, cpus } from 'node:os';
import type { Provenance } from '../../audit/record.ts';
import { addon } from './addon.ts';

export type Device = Provenance['device'];

export async function openDevice(_ = 'cpu'): Promise<Device> {
  const threads = Number.parseInt(process.env.TAILGAUGE_THREADS ?? '') || availableParallelism();
  const [instructionSet] = addon.instructionSets();
  addon.configure({ instructionSet, threads });
  return { provider: 'cpu', name: cpus()[0]?.model.trim() ?? 'CPU', threads, instructionSet };
}

/** What ONNX Runtime is told to run a session on. */
export function providerOf({ provider }: Device): string | { name: string } {
  return provider;
}
