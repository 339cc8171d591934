import { product } from '../../inference/graph/products.ts';
import { input } from '../../inference/graph/value.ts';
import { type Device, untestedDevice } from '../../inference/runtime/device.ts';
import { Session, tensor } from '../../inference/runtime/session.ts';
import type { DevicePath } from '../../schema/device.ts';
import { Clock } from '../../system/clock.ts';
import { selfTest } from './self-test.ts';

/** Layers enough that the products outweigh the copies, as they do in a model. */
const TIMED = { rows: [8, 64, 512, 4096], width: 512, layers: 8, enoughSeconds: 0.02 };

export interface ExaminationJob {
  /** `cpu`, `cuda:N`, `directml` or `webgpu`. */
  device: string;
  path: DevicePath;
  /** For the built-in models. The caller removes it, since this process may not live to. */
  folder: string;
}

/** Runs the device in this very process. `tryDevice` gives it one that can be lost. */
export async function examine(job: ExaminationJob) {
  const device = untestedDevice({ device: job.device, name: '', path: job.path });
  return { worst: await selfTest(device, job.folder), gigaflops: await gigaflopsOf(device) };
}

/** The work grows until it takes long enough to time, so that a slow device does not keep the user waiting. */
async function gigaflopsOf(device: Device): Promise<number> {
  const { width, layers } = TIMED;
  const weights = input('weights', [width, width]);
  let y = input('x', [null, width]);
  for (let layer = 0; layer < layers; layer++) y = product(y, weights);
  const session = await Session.create({ outputs: new Map([['y', y]]) }, device);
  const averaging = tensor(new Float32Array(width * width).fill(1 / width), width, width);

  let best = 0;
  for (const rows of TIMED.rows) {
    const feeds = { x: tensor(new Float32Array(rows * width).fill(1), rows, width), weights: averaging };
    // The fastest run counts: the first compiles the kernels, and any may be interrupted.
    let fastest = Infinity;
    for (let run = 0; run < 3; run++) {
      const clock = new Clock();
      await session.run(feeds);
      fastest = Math.min(fastest, clock.elapsed);
    }
    best = Math.max(best, (2 * rows * width * width * layers) / fastest / 1e9);
    if (fastest > TIMED.enoughSeconds) break;
  }
  session.release();
  return best;
}
