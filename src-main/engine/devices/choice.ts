// Which device an audit gets.
import type { DeviceReport } from '../../audit/api/devices.ts';
import { RequestError } from '../../audit/errors.ts';
import { describeFault } from '../../audit/wording/device.ts';
import { formatBytes } from '../../audit/wording/footprint.ts';
import { formatList } from '../../audit/wording/quantities.ts';
import { type Candidate, processor } from './candidates.ts';

/** A GPU that is built into the processor can be the slower of the two, once the copies are counted. */
const WORTHWHILE_SPEEDUP = 2;

export interface Choice {
  device: string;
  name: string;
  /** Why `auto` took it, as a sentence. */
  reason?: string;
}

export interface Machine {
  gpus: Candidate[];
  trial(candidate: Candidate): Promise<DeviceReport>;
}

const isCuda = ({ device }: Candidate) => device.startsWith('cuda');
const refusal = (message: string) => new RequestError({ key: 'device', message });

export async function chooseNamed(asked: string, { gpus, trial }: Machine): Promise<Choice> {
  const wanted = asked.startsWith('cuda') ? `cuda:${Number(asked.slice('cuda:'.length))}` : asked;
  const cards = gpus.filter(isCuda);
  const candidate = gpus.find(({ device }) => device === wanted) ?? cards.find(({ name }) => name === null);
  if (!candidate) {
    const known = cards.map(({ device, name }) => `${device} (${name})`);
    throw refusal(`There is no ${asked}. Use ${formatList(known, 'or')}.`);
  }
  const { device, name, fault } = await trial(candidate);
  if (fault) throw refusal(`${asked} cannot be used. ${describeFault(fault)}`);
  return { device, name: name as string };
}

/** Why `auto` passes a GPU over, or null if it does not. */
async function objectionTo(gpu: Candidate, { gpus, trial }: Machine, neededBytes: number) {
  // DirectML and WebGPU do not say how much memory there is, but NVIDIA's driver does for the same cards.
  const cards = isCuda(gpu) ? [gpu] : gpus.filter(isCuda);
  const memory = Math.max(...cards.map(({ memoryBytes }) => memoryBytes ?? Infinity));
  if (cards.length > 0 && memory < neededBytes)
    return `The model needs about ${formatBytes(neededBytes)}, and the card has ${formatBytes(memory)}.`;

  const { fault, measurements } = await trial(gpu);
  if (!measurements) return fault?.cause ?? null;
  if (isCuda(gpu)) return null;
  const baseline = (await trial(processor())).measurements?.gigaflops ?? 0;
  return measurements.gigaflops < WORTHWHILE_SPEEDUP * baseline
    ? 'It is not clearly faster than the processor.'
    : null;
}

/** The first real GPU that holds the model and passes the self-test. With no GPU, nothing is tried. */
export async function chooseBest(machine: Machine, neededBytes = 0): Promise<Choice> {
  const passedOver: string[] = [];
  const real = machine.gpus.filter(({ accelerates }) => accelerates);
  for (const gpu of real.toSorted((a, b) => (b.memoryBytes ?? 0) - (a.memoryBytes ?? 0))) {
    const objection = await objectionTo(gpu, machine, neededBytes);
    if (objection === null) {
      const reason = `The device is ${gpu.device} (${gpu.name}), which passed the self-test.`;
      return { device: gpu.device, name: gpu.name as string, reason: [reason, ...passedOver].join(' ') };
    }
    passedOver.push(`${gpu.device} was passed over. ${objection}`);
  }
  const reason =
    real.length === 0
      ? 'The device is the processor, since no GPU was found.'
      : ['The device is the processor.', ...passedOver].join(' ');
  return { device: 'cpu', name: processor().name as string, reason };
}
