import { machineMemory, WORKING } from '../../models/footprint.ts';
import type { ModelGraphs } from '../architectures/model-graphs.ts';
import { floatsPerEntry } from '../graph/attention.ts';
import type { Device } from './device.ts';

const MIB = 2 ** 20;
const MAX_SLOTS = 128;
/** The second is a side branch's, or a proposal's. Plain rollouts have neither, so twice as many fit. */
export const SLOTS_PER_ROLLOUT = 2;
/** In MiB. A GPU that does not say how much it has gets `usual`, as do draws that audits share. */
export const BATCH_MEMORY = { least: 256, usual: 1024, most: 8192 };

/**
 * The MiB that a batch's KV cache may take: a quarter of what the weights leave, rounded down to a power of two. It
 * goes by all of the device's memory and not by what is free, so that a seed gives the same batches every time.
 */
export function batchMemoryOn({ provider, memoryBytes }: Device, weightBytes: number): number {
  const total = provider === 'cpu' ? machineMemory() : memoryBytes;
  if (!total) return BATCH_MEMORY.usual;
  const share = Math.max(BATCH_MEMORY.least, (total - weightBytes - WORKING.bytes) / 4 / MIB);
  return Math.min(BATCH_MEMORY.most, 2 ** Math.floor(Math.log2(share)));
}

/** How many rollouts to run at once. */
export function slotsFor(
  { graphs, batchMemory }: { graphs: ModelGraphs; batchMemory: number },
  length: number,
  work: 'rollouts' | 'training',
): number {
  const kept = [...graphs.kept.values()].reduce((sum, width) => sum + width, 0);
  const floatsPerToken =
    SLOTS_PER_ROLLOUT * floatsPerEntry(graphs.kvTensors) + (work === 'training' ? kept : 0);
  return Math.max(1, Math.min(MAX_SLOTS, Math.floor((batchMemory * MIB) / (4 * floatsPerToken * length))));
}

/** Splits `total` into as few equal parts as hold at most `max` each. */
export function evenParts(total: number, max: number): number[] {
  const parts = Math.ceil(total / max);
  return Array.from({ length: parts }, (_, i) => Math.floor((total + i) / parts));
}
