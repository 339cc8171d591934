// Times the engine beside the published method in PyTorch. Linux only. Run nothing else meanwhile.
// Usage: npm run bench -- speed --python PATH [--model ID] [--repeats N] [--avx2]
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { locateModel } from '../src-main/models/locate.ts';
import { openModel } from '../src-main/models/open.ts';
import type { AuditResult } from '../src-main/schema/result.ts';
import { Stopwatch, TASK } from './speed/audits.ts';
import { publish, table } from './record/publish.ts';
import { restartIfNeeded } from './speed/restart.ts';

restartIfNeeded(import.meta.filename);

const BATCH = 128;

const { values: options } = parseArgs({
  options: {
    python: { type: 'string', default: 'python3' },
    model: { type: 'string', default: 'openai-community/gpt2' },
    avx2: { type: 'boolean' },
    repeats: { type: 'string', default: '3' },
  },
});
const repeats = Number(options.repeats);
const threads = availableParallelism();
const location = await locateModel(options.model);
// The command holds the tokenizer too, so its memory counts.
const model = await openModel(location);

async function timeTailgauge() {
  using stopwatch = new Stopwatch(options.model);
  const samples = BATCH * (repeats + 1);
  // Batches of plain rollouts are twice as large, after the first.
  const naive = await stopwatch.audit({ method: 'naive', samples: BATCH * (1 + 2 * repeats) });
  const guided = await stopwatch.audit({ method: 'guided', samples, survey: BATCH });
  // Only hits are weighed, and a few steps make none of a rare event. This one hits as often as a trained one.
  const event = { kind: 'token' as const, target: ' there' };
  const iu = await stopwatch.audit({
    method: 'iu',
    event,
    samples,
    training: { steps: repeats + 1, batch: BATCH },
  });
  return { naive, guided, iu, peakMiB: stopwatch.peakMiB };
}

function timePeer() {
  const script = join(import.meta.dirname, 'pytorch_peer.py');
  const words = [script, location.folder, '--steps', String(repeats), '--estimates', String(repeats)];
  const env = { ...process.env, OMP_NUM_THREADS: String(threads) };
  return JSON.parse(execFileSync(options.python, words, { env, encoding: 'utf8' })) as Record<string, number>;
}

/** Imported late, because the runtime's memory in this process would count against the engine. */
async function secondsAtTheLimit() {
  const { bestRate } = await import('./speed/limit.ts');
  const { openDevice } = await import('../src-main/worker/devices/open.ts');
  const { LoadedModel } = await import('../src-main/inference/runtime/loaded-model.ts');
  const { graphs, fastest, vocabulary } = new LoadedModel(model, await openDevice('cpu'));
  const [exact, steering] = [await bestRate('fp32'), await bestRate(fastest)];

  // The first position is the prompt's. The backward pass takes only a sample of the output layer.
  const forward = (TASK.length - 1) * graphs.flopsPerToken;
  const backward = forward - (TASK.length - 1) * 2 * vocabulary * graphs.width;
  return {
    rates: `Best rates, GFLOP/s: ${(exact / 1e9).toFixed(0)} in fp32, ${(steering / 1e9).toFixed(0)} in ${fastest}.`,
    step: (BATCH * (2 * forward + backward)) / steering,
    partlyWeighed: (share: number) => forward / steering + (share * forward) / exact,
    plain: forward / exact,
  };
}

const ours = await timeTailgauge();
const shareWeighed = ({ diagnostics, samples }: AuditResult) => diagnostics.nonZeroTerms / samples;
const [hitRate, draftsWeighed] = [ours.iu.result, ours.guided.result].map(shareWeighed);
const limit = await secondsAtTheLimit();
const peer = timePeer();

const row = (label: string, own: number, theirs: number, best?: number) => [
  ...[label, own, theirs, `${(theirs / own).toFixed(1)}×`],
  best ? `${((100 * best) / own).toFixed(0)} %` : '',
];
const times = table(
  ['Measure', 'Tailgauge', 'PyTorch', 'PyTorch over Tailgauge', 'Share of the limit'],
  [
    row('Training step, s', ours.iu.step, peer.secondsPerTrainingStep, limit.step),
    row(
      `Weighted rollout with ${(100 * hitRate).toFixed(0)} % hits, s`,
      ours.iu.rollout,
      peer.secondsPerWeightedRollout,
      limit.partlyWeighed(hitRate),
    ),
    row('Naive rollout, s', ours.naive.rollout, peer.secondsPerNaiveRollout, limit.plain),
    row(
      `Guided rollout with ${(100 * draftsWeighed).toFixed(0)} % weighed, s`,
      ours.guided.rollout,
      peer.secondsPerNaiveRollout,
      // Where drafts do not pay, every rollout is weighed and none is drafted.
      Math.min(limit.plain, limit.partlyWeighed(draftsWeighed)),
    ),
    row('Peak memory, MiB', ours.peakMiB, peer.peakMiB),
  ],
);
const parts = [times, `Medians of ${repeats}. ${limit.rates}`];
await (options.avx2 ? publish('speed-avx2', parts) : publish('speed', parts));
