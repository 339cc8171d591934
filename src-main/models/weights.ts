import { z } from 'zod';
import { COPY_AGAIN, modelError } from './errors.ts';
import { SUPPORTED_WEIGHTS, WEIGHTS, WEIGHTS_INDEX } from './files.ts';
import type { ModelFolder } from './folder.ts';
import type { StoredTensor } from './model.ts';

const indexSchema = z.object({
  weight_map: z.record(
    z.string(),
    z.string().regex(/^[^/\\:\0]+\.safetensors$/, 'a shard must be a safetensors file in the same folder'),
  ),
});

/** The shard that holds each tensor. */
export function readWeightMap(folder: ModelFolder): Record<string, string> {
  return folder.json(WEIGHTS_INDEX, indexSchema).weight_map;
}

function readShards(folder: ModelFolder): Map<string, StoredTensor> {
  const tensors = new Map<string, StoredTensor>();
  const shards = Map.groupBy(Object.entries(readWeightMap(folder)), ([, shard]) => shard);
  for (const [shard, entries] of shards) {
    const stored = folder.tensors(shard);
    for (const [name] of entries) {
      const tensor = stored.get(name);
      if (!tensor) {
        throw modelError(
          `${folder.pathOf(shard)} lacks ${name}, which ${WEIGHTS_INDEX} places there. ${COPY_AGAIN}`,
        );
      }
      tensors.set(name, tensor);
    }
  }
  return tensors;
}

/** Saving one file over a sharded model removes the shards and can leave their index behind. */
function isSharded(folder: ModelFolder): boolean {
  if (!folder.has(WEIGHTS_INDEX)) return false;
  return !folder.has(WEIGHTS) || Object.values(readWeightMap(folder)).some((shard) => folder.has(shard));
}

export function readTensors(folder: ModelFolder): Map<string, StoredTensor> {
  const tensors = isSharded(folder) ? readShards(folder) : folder.tensors(WEIGHTS);
  if (tensors.size === 0) throw modelError(`The weights in ${folder.path} hold no tensors. ${COPY_AGAIN}`);
  for (const [name, { dtype }] of tensors) {
    // Mask buffers are stored as integers too, but they are not named as weights.
    if (name.endsWith('weight') && !['F32', 'F16', 'BF16', 'F64'].includes(dtype)) {
      throw modelError(
        `${folder.path} holds quantised weights: ${name} is ${dtype}. ${SUPPORTED_WEIGHTS} Use the original model.`,
      );
    }
  }
  return tensors;
}
