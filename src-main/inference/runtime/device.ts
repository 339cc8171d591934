import type { DevicePath } from '../../schema/device.ts';
import type { Provenance } from '../../schema/provenance.ts';
import { threadCount } from '../devices/candidates.ts';
import type { Choice } from '../devices/choice.ts';
import { pathsOf } from '../devices/paths.ts';
import { addon } from './addon.ts';
import type { Provider } from './onnx-runtime.ts';

// CUDA reads these as it loads. TF32 keeps 10 bits of a product; the order makes cuda:N nvidia-smi's GPU N.
process.env.NVIDIA_TF32_OVERRIDE = '0';
process.env.CUDA_DEVICE_ORDER = 'PCI_BUS_ID';

/** `provider` is `cpu`, `cuda:N`, `directml` or `webgpu`. */
export type Device = Provenance['device'] & {
  path: DevicePath;
  /** Why `auto` took it, and what failed on the way, for the result's choices. */
  reasons?: Choice['reasons'];
  /** Whether 16-bit weights stay so. By default a GPU widens them, and the processor goes by their size. */
  holdsAsStored?: boolean;
  /** All of a GPU's memory, where that is known. */
  memoryBytes?: number | null;
};

/** The threads and the instruction set are the host's, which does the passes over the vocabulary. */
export function untestedDevice({ device: provider, path = pathsOf(provider)[0], ...choice }: Choice): Device {
  const threads = threadCount();
  const [instructionSet] = addon.instructionSets();
  addon.configure({ instructionSet, threads });
  return { provider, path, ...choice, threads, instructionSet };
}

/** WebGPU has no cast from bf16, and DirectML is not known to have one. */
export const canHoldAsStored = ({ provider }: Device) => provider === 'cpu' || provider.startsWith('cuda');

/** Whether the KV cache stays on the device. DirectML is not known to copy within an array in place. */
export const keepsKvCache = ({ provider, path }: Device) => path !== 'plain' && provider !== 'directml';

/** What ONNX Runtime is told to run a session on. */
export function providerOf({ provider }: Device): Provider {
  const [kind, index] = provider.split(':');
  if (kind === 'cuda') return { provider: 'CUDA', providerOptions: { device_id: index, use_tf32: '0' } };
  return { provider: kind === 'cpu' ? 'CPU' : kind === 'webgpu' ? 'WebGPU' : 'DML', providerOptions: {} };
}
