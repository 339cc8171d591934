// What this machine has of CUDA, found without loading any of it.
import { existsSync } from 'node:fs';
import { formatList } from '../../presentation/quantities.ts';
import type { DeviceFault } from '../../schema/device.ts';
import { cudaDownloadCommand } from '../../system/commands.ts';
import { runtimeLibrary } from './libraries.ts';
import { outputOf } from './programs.ts';

/** What the pinned ONNX Runtime is built against. Its install step still calls the download "cuda12". */
export const CUDA_NEEDS = { onnxruntime: '1.31.1', cuda: 13, cudnn: 9, driver: 580 };

/** The compute capabilities that its build has kernels for. Those for 8.0 run on every 8.x. */
const GENERATIONS = { oldest: 7.5, known: /^(7\.5|8\.\d|9\.0|12\.0)$/, listed: '7.5, 8.x, 9.0 and 12.0' };

export interface CudaGpu {
  /** What goes in `device`, such as `cuda:1`. */
  device: string;
  name: string;
  /** Null for a slice of a GPU (MIG), or where the driver does not say. */
  memoryBytes: number | null;
  driver: string;
  /** What no program is using now. */
  freeBytes?: number;
  /** Its compute capability, such as `8.6`. */
  generation?: string;
}

const query = (fields: string) =>
  outputOf('nvidia-smi', [`--query-gpu=${fields}`, '--format=csv,noheader,nounits']);

/** The GPUs that CUDA shows this process, in its numbering. Empty, at once, without NVIDIA's driver. */
export async function cudaGpus(): Promise<CudaGpu[]> {
  // Asked apart: a driver that does not know one field answers nothing at all.
  const [listing, details] = await Promise.all([
    query('index,uuid,driver_version,memory.total,name'),
    query('index,compute_cap,memory.free'),
  ]);
  const detailsOf = (index: string) => {
    const [, generation, free] = new RegExp(`^${index}, (\\d+\\.\\d+), (\\d+)?`, 'm').exec(details) ?? [];
    return { ...(generation && { generation }), ...(free && { freeBytes: Number(free) * 2 ** 20 }) };
  };
  const installed = [...listing.matchAll(/^(\d+), (\S+), (\S+), (.+?), (.+?)\r?$/gm)].map(
    ([, index, uuid, driver, mebibytes, name]) => ({
      index,
      uuid,
      gpu: { name, driver, memoryBytes: Number(mebibytes) * 2 ** 20 || null, ...detailsOf(index) },
    }),
  );

  const visible: CudaGpu[] = [];
  const entries = process.env.CUDA_VISIBLE_DEVICES?.split(',') ?? installed.map(({ index }) => index);
  for (const entry of entries.map((text) => text.trim())) {
    const gpu =
      entry.startsWith('MIG-') && installed.length > 0
        ? { name: entry, driver: installed[0].gpu.driver, memoryBytes: null }
        : installed.find(
            ({ index, uuid }) => index === entry || (/^GPU-/.test(entry) && uuid.startsWith(entry)),
          )?.gpu;
    // CUDA too stops at the first entry that names no GPU.
    if (!gpu) break;
    visible.push({ device: `cuda:${visible.length}`, ...gpu });
  }
  return visible;
}

export function noCudaGpu(): DeviceFault {
  const hidden = process.env.CUDA_VISIBLE_DEVICES === undefined ? '' : ', and CUDA_VISIBLE_DEVICES names it';
  return {
    cause: 'No NVIDIA card was found.',
    fix: `If there is one, install NVIDIA's driver ${CUDA_NEEDS.driver} or later, and check that nvidia-smi lists the card${hidden}.`,
  };
}

/** Set if the build has no kernels for the GPU. Only a trial settles it, since a later build may have more. */
export function generationFault({ generation }: CudaGpu): DeviceFault | undefined {
  if (generation === undefined || GENERATIONS.known.test(generation)) return undefined;
  return {
    cause: `The card has compute capability ${generation}, and ONNX Runtime's CUDA build has kernels for ${GENERATIONS.listed} only.`,
    fix: 'No driver changes that. Use webgpu, cpu or another card.',
  };
}

/** The first thing that stands between a GPU and a trial of it. */
export async function cudaFault(gpu: CudaGpu): Promise<DeviceFault | undefined> {
  const { driver } = gpu;
  const { cuda, cudnn } = CUDA_NEEDS;
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    return {
      cause: 'ONNX Runtime offers CUDA to Node on Linux x64 only.',
      fix: process.platform === 'win32' ? 'Use directml, or run Tailgauge in WSL.' : 'Use another device.',
    };
  }
  // CUDA itself has dropped these, so a newer driver would be installed for nothing.
  if (Number(gpu.generation) < GENERATIONS.oldest) return generationFault(gpu);
  if (Number.parseInt(driver) < CUDA_NEEDS.driver) {
    return {
      cause: `NVIDIA's driver is version ${driver}, which is too old for CUDA ${cuda}.`,
      fix: `Install version ${CUDA_NEEDS.driver} or later.`,
    };
  }

  const provider = runtimeLibrary('libonnxruntime_providers_cuda.so');
  if (!existsSync(provider)) {
    return {
      cause: "ONNX Runtime's CUDA libraries are not installed.",
      fix: 'Download them with its own install step:',
      command: cudaDownloadCommand(),
    };
  }
  // The binary itself says what it needs, but for cuDNN, which the self-test finds. ONNX Runtime loads its own libraries by their paths.
  const lacking = [...(await outputOf('ldd', [provider])).matchAll(/(\S+) => not found/g)]
    .map(([, library]) => library)
    .filter((library) => !library.startsWith('libonnxruntime'));
  if (lacking.length === 0) return undefined;
  return {
    cause: `The system lacks ${formatList([...new Set(lacking)])}.`,
    fix: `Install CUDA ${cuda} and cuDNN ${cudnn}, or add the folders that hold them to LD_LIBRARY_PATH.`,
  };
}
