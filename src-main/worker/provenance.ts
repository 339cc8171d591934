import type { LoadedModel } from '../inference/runtime/loaded-model.ts';
import { RUNTIME_VERSION } from '../inference/runtime/onnx-runtime.ts';
import { fineTuneOf } from '../models/choice.ts';
import type { Provenance } from '../schema/provenance.ts';
import { VERSION } from '../system/install.ts';

export function provenanceOf({ model, device }: LoadedModel, modelHash: string): Provenance {
  const { reasons, path, holdsAsStored, memoryBytes, ...ranOn } = device;
  const { family, revision, deployed } = model;
  return {
    model: { family, revision, sha256: modelHash, deployed, fineTune: fineTuneOf(model) },
    versions: { tailgauge: VERSION, node: process.versions.node, onnxruntime: RUNTIME_VERSION },
    device: ranOn,
  };
}
