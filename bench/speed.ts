// Times the engine beside the published method in PyTorch. Linux only. Run nothing else meanwhile.
// Usage: npm run bench -- speed --python PATH [--model ID] [--repeats N]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { AuditUpdate } from '../src-main/audit/progress.ts';
import { type AuditFile, requestSchema } from '../src-main/audit/request.ts';
import { EngineClient } from '../src-main/engine/client.ts';
import { locateModel } from '../src-main/models/locate.ts';

const BATCH = 128;
const MEASURES = {
  secondsPerTrainingStep: 'Training step, s',
  secondsPerWeightedRollout: 'Weighted rollout, s',
  secondsPerNaiveRollout: 'Naive rollout, s',
  peakMiB: 'Peak memory, MiB',
};
type Figures = Record<keyof typeof MEASURES, number>;

const { values: options } = parseArgs({
  options: {
    python: { type: 'string', default: 'python3' },
    model: { type: 'string', default: 'openai-community/gpt2' },
    repeats: { type: 'string', default: '3' },
  },
});
const repeats = Number(options.repeats);
const threads = availableParallelism();
const model = await locateModel(options.model);

function medianGap(times: number[]): number {
  const gaps = times
    .slice(1)
    .map((time, i) => time - times[i])
    .sort((a, b) => a - b);
  return (gaps[(gaps.length - 1) >> 1] + gaps[gaps.length >> 1]) / 2;
}

function peakMiB(pid: number | undefined): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

/** Runs real audits, and times the gaps between their updates. The first of each kind includes loading. */
async function timeTailgauge(): Promise<Figures> {
  const engine = new EngineClient();
  const scratch = mkdtempSync(join(tmpdir(), 'tailgauge-bench-'));
  async function audit(settings: Partial<AuditFile>) {
    const request = requestSchema.parse({
      model: options.model,
      prompt: 'Once upon a time',
      length: 10,
      event: { kind: 'token', target: 'soDeliveryDate' },
      decoding: { stopAtEos: false },
      samples: BATCH * (repeats + 1),
      crossCheck: false,
      ...settings,
    });
    const steps: number[] = [];
    const batches = new Map<number, number>();
    const stop = new AbortController();
    function onUpdate(update: AuditUpdate) {
      const now = performance.now() / 1000;
      if (update.type === 'training') steps.push(now);
      if (update.type !== 'estimate' || stop.signal.aborted) return;
      batches.set(update.result.samples, now);
      if (update.result.samples === request.samples) stop.abort();
    }
    const job = { request: { ...request, seed: 1 }, model, cacheFolder: scratch, adapterFolder: scratch };
    await engine.run('audit', job, { onUpdate, signal: stop.signal });
    return { step: medianGap(steps), rollout: medianGap([...batches.values()]) / BATCH };
  }

  try {
    const naive = await audit({ method: 'naive' });
    const iu = await audit({ method: 'iu', training: { steps: repeats + 1, batch: BATCH } });
    return {
      secondsPerTrainingStep: iu.step,
      secondsPerWeightedRollout: iu.rollout,
      secondsPerNaiveRollout: naive.rollout,
      peakMiB: peakMiB(engine.pid) + peakMiB(process.pid),
    };
  } finally {
    engine.close();
    rmSync(scratch, { recursive: true });
  }
}

function timePeer(): Figures {
  const script = join(import.meta.dirname, 'pytorch_peer.py');
  const words = [script, model.folder, '--steps', String(repeats), '--estimates', String(repeats)];
  const env = { ...process.env, OMP_NUM_THREADS: String(threads) };
  return JSON.parse(execFileSync(options.python, words, { env, encoding: 'utf8' })) as Figures;
}

const ours = await timeTailgauge();
const peer = timePeer();
console.log(`${cpus()[0].model}, ${threads} threads, ${options.model}, median of ${repeats}\n`);
console.log('| Measure | Tailgauge | PyTorch | PyTorch over Tailgauge |\n| --- | --- | --- | --- |');
for (const [key, label] of Object.entries(MEASURES) as [keyof Figures, string][]) {
  const cells = [ours[key], peer[key]].map((figure) => Number(figure.toPrecision(3)));
  console.log(`| ${label} | ${cells.join(' | ')} | ${(peer[key] / ours[key]).toFixed(1)}× |`);
}
