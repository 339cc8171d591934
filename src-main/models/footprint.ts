// How much room a model takes.
import { statfs } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { dirname } from 'node:path';
import type { Model } from './model.ts';

const FLOAT32_BYTES = 4;
/** The runtime, the tokenizer, a batch's KV cache and its logits. */
const WORKING = { bytes: 1.5e9, shareOfWeights: 0.25 };

/** A stored attention mask has four dimensions, and is no weight. */
export const weightsAmong = (tensors: Model['tensors']) =>
  [...tensors.values()].filter(({ shape }) => shape.length < 4);

export function parameterCount(tensors: Model['tensors']): number {
  return weightsAmong(tensors).reduce((sum, { shape }) => sum + shape.reduce((a, b) => a * b, 1), 0);
}

/** Roughly, for an audit. The weights are held once, in float32, however they are stored. */
export function memoryNeeded(parameters: number): number {
  return Math.round(FLOAT32_BYTES * parameters * (1 + WORKING.shareOfWeights) + WORKING.bytes);
}

/** In a container, its limit. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** On the disk that holds the folder, or will. Some network drives cannot say, or claim no size at all. */
export async function freeSpace(folder: string): Promise<number | null> {
  const disk = await statfs(folder).catch(() => undefined);
  if (disk) return disk.blocks ? disk.bavail * disk.bsize : null;
  return dirname(folder) === folder ? null : freeSpace(dirname(folder));
}
