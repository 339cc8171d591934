import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { ModelGraphs } from '../../graph/model-graphs.ts';
import { encodeSafetensors } from '../../models/safetensors.ts';
import { writeAtomically } from '../../system/write.ts';
import { type Adapter, slice } from '../runtime/adapter.ts';

/** What PEFT calls one of an adapter's matrices. */
export const peftName = (matrix: string) => `base_model.model.${matrix}.weight`;

/** Writes a folder that PEFT's `PeftModel.from_pretrained` loads. */
export async function saveAdapter(adapter: Adapter, graphs: ModelGraphs, model: string, folder: string) {
  const config = {
    peft_type: 'LORA',
    task_type: 'CAUSAL_LM',
    base_model_name_or_path: model,
    r: adapter.rank,
    lora_alpha: adapter.alpha,
    target_modules: graphs.modules,
    fan_in_fan_out: graphs.adapted[0].inputsFirst,
  };
  const tensors = new Map(
    adapter.matrices.map((matrix) => [
      peftName(matrix.name),
      { shape: matrix.shape, data: slice(adapter.weights, matrix) },
    ]),
  );
  await mkdir(folder, { recursive: true });
  await writeAtomically(join(folder, 'adapter_model.safetensors'), encodeSafetensors(tensors));
  await writeAtomically(join(folder, 'adapter_config.json'), `${JSON.stringify(config, null, 2)}\n`);
}
