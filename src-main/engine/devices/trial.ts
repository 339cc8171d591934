// Tries a device in a process of its own, so that a provider that crashes or hangs takes nothing with it.
import type { DeviceFault, DeviceReport } from '../../audit/api/devices.ts';
import { errorMessage } from '../../system/failure.ts';
import { EngineClient } from '../client.ts';
import type { Candidate } from './candidates.ts';
import { CUDA_NEEDS } from './cuda.ts';

const TIME_LIMIT_SECONDS = 90;
/** Well over the rounding of float32, and well under that of TF32 or half precision. */
export const TOLERANCE = 3e-5;

function fixFor(device: string): string {
  if (device === 'cpu') return 'Install Tailgauge again.';
  if (device === 'directml') return 'Install the latest driver for the GPU, which must support DirectX 12.';
  if (device !== 'webgpu') {
    const { driver, cuda, cudnn } = CUDA_NEEDS;
    return `Check that the card has free memory, driver ${driver} or later, CUDA ${cuda} and cuDNN ${cudnn}.`;
  }
  return process.platform === 'linux'
    ? "Install the GPU's Vulkan driver, and the Vulkan loader (libvulkan1 on Debian and Ubuntu)."
    : 'Install the latest driver for the GPU.';
}

/** ONNX Runtime puts its own source lines before the cause, and the engine puts advice about audits after it. */
function gistOf(error: unknown): string {
  return errorMessage(error)
    .split('\n')[0]
    .replace(/^The engine (.*)\. (Run the audit|The system does) .*/, 'its process $1')
    .replace(/^\S+:\d+ .*(was false\.|FAIL :) /, '')
    .slice(0, 400)
    .replace(/[.\s]+$/, '');
}

async function examineApart(device: string) {
  const engine = new EngineClient();
  let late = false;
  const timer = setTimeout(() => {
    late = true;
    engine.kill();
  }, 1000 * TIME_LIMIT_SECONDS);
  try {
    return await engine.run('examine', { device });
  } catch (error) {
    throw late ? new Error(`it gave no answer in ${TIME_LIMIT_SECONDS} s`) : error;
  } finally {
    clearTimeout(timer);
    engine.close();
  }
}

export async function tryDevice({ device, name, memoryBytes, fault }: Candidate): Promise<DeviceReport> {
  const failed = (fault: DeviceFault): DeviceReport => ({
    device,
    name,
    memoryBytes,
    state: name === null ? 'absent' : 'faulty',
    measurements: null,
    fault,
  });
  if (fault) return failed(fault);

  try {
    const { worst, gigaflops } = await examineApart(device);
    if (!(worst.error <= TOLERANCE)) {
      return failed({
        cause: `It failed the self-test: its ${worst.check} is off by ${worst.error.toExponential(1)}, where ${TOLERANCE.toExponential()} is allowed.`,
        fix: `Its probabilities could not be trusted. ${fixFor(device)}`,
      });
    }
    const measurements = { error: worst.error, gigaflops };
    return {
      device,
      name: name ?? 'Unnamed adapter',
      memoryBytes,
      state: 'ready',
      measurements,
      fault: null,
    };
  } catch (error) {
    return failed(
      name === null
        ? { cause: 'No GPU was found.', fix: `If there is one, ${fixFor(device).replace(/^I/, 'i')}` }
        : { cause: `It could not run the self-test: ${gistOf(error)}.`, fix: fixFor(device) },
    );
  }
}
