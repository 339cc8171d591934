// Tokens a second on a chat model, beside transformers and llama.cpp. Linux only. Run nothing else meanwhile.
// Usage: npm run bench -- decoding --python PATH [--llama PATH-OF-llama-batched-bench] [--model ID] [--avx2]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compileEvent } from '../src-main/events/compile.ts';
import { SLOTS_PER_ROLLOUT } from '../src-main/inference/runtime/batch-size.ts';
import { type Dtype, LoadedModel } from '../src-main/inference/runtime/loaded-model.ts';
import { locateModel } from '../src-main/models/locate.ts';
import { openModel } from '../src-main/models/open.ts';
import { forSteering } from '../src-main/sampling/particles/prefix.ts';
import { targetDistribution } from '../src-main/sampling/particles/target.ts';
import { drawTexts } from '../src-main/sampling/rollouts/whole-texts.ts';
import { parseRequest } from '../src-main/schema/parse.ts';
import { Random } from '../src-main/stats/random.ts';
import { requireAutomaton } from '../src-main/events/automaton.ts';
import { ENGINE_FLAGS } from '../src-main/worker/client.ts';
import { openDevice } from '../src-main/worker/devices/open.ts';
import { publish, table } from './record/publish.ts';
import { Stopwatch } from './speed/audits.ts';
import { bestRate } from './speed/limit.ts';
import { now } from './speed/measure.ts';
import { restartIfNeeded } from './speed/restart.ts';

// It draws in its own process, which must collect garbage as the engine's does.
restartIfNeeded(import.meta.filename, ENGINE_FLAGS);

const { values: options } = parseArgs({
  options: {
    python: { type: 'string', default: 'python3' },
    llama: { type: 'string', default: 'llama-batched-bench' },
    avx2: { type: 'boolean' },
    model: { type: 'string', default: 'HuggingFaceTB/SmolLM2-135M-Instruct' },
  },
});
/** A batch of guided rollouts, and one of plain ones. */
const [BATCH, PLAIN_BATCH] = [128, 128 * SLOTS_PER_ROLLOUT];
const LENGTHS = options.avx2 ? [64] : [64, 256];
const TASK = {
  model: options.model,
  prompt: 'Tell me a story',
  chat: true,
  event: { kind: 'token' as const, target: ' dragon' },
  decoding: { stopAtEos: false },
};

const location = await locateModel(options.model);
const loaded = new LoadedModel(await openModel(location), await openDevice('cpu'));
const { automaton } = requireAutomaton(compileEvent(TASK.event, loaded.model.vocabulary));
const targetAt = (length: number) => targetDistribution(loaded, parseRequest({ ...TASK, length }), automaton);

/** Tokens a second, and their share of the limit. The first of a text is the prompt's, and costs nothing. */
async function drawn(length: number, dtype: Dtype): Promise<[rate: number, share: string]> {
  const target = forSteering(await targetAt(length), dtype);
  // The first batch loads the graphs and takes the KV cache's memory.
  await drawTexts(target, PLAIN_BATCH, new Random(0), { toTheEnd: true });
  const before = await bestRate(dtype);
  const start = now();
  await drawTexts(target, PLAIN_BATCH, new Random(1), { toTheEnd: true });
  const rate = (PLAIN_BATCH * (length - 1)) / (now() - start);
  // A virtual machine's speed drifts.
  const limit = (before + (await bestRate(dtype))) / 2;
  const share = (rate * loaded.graphs.flopsPerToken) / limit;
  return [rate, `${(100 * share).toFixed(0)} % of ${(limit / 1e9).toFixed(0)} GFLOP/s`];
}

/** Of whole rollouts, with their side branches and their weighing. */
async function guided(length: number): Promise<number> {
  using stopwatch = new Stopwatch(options.model);
  // With 512 rollouts or more it may draft.
  const { rollout } = await stopwatch.audit({
    ...TASK,
    length,
    method: 'guided',
    samples: 4 * BATCH,
    survey: 0,
  });
  return (length - 1) / rollout;
}

function peers(length: number, prompt: number[]): { transformers: number; llama: number } {
  const words = [join(import.meta.dirname, 'decoding_peers.py'), location.folder, options.llama];
  const task = JSON.stringify({ prompt, length, batch: PLAIN_BATCH, threads: loaded.device.threads });
  return JSON.parse(execFileSync(options.python, [...words, task], { encoding: 'utf8' })) as ReturnType<
    typeof peers
  >;
}

const { tokens: prompt } = (await targetAt(1)).prompt;
const times = (ratio: number) => `${ratio.toFixed(1)}×`;

const rows: (string | number)[][] = [];
for (const length of LENGTHS) {
  const [plain, plainShare] = await drawn(length, 'fp32');
  const { transformers, llama } = peers(length, prompt);
  const row = (name: string, rate: number, share = '') =>
    rows.push([length, name, Math.round(rate), times(rate / plain), share]);
  row('Plain rollouts', plain, plainShare);
  if (length === LENGTHS[0]) {
    row('Steps in 8 bits', ...(await drawn(length, loaded.fastest)));
    row('Guided rollouts', await guided(length));
  }
  row('transformers', transformers);
  row('llama.cpp', llama);
  console.error(rows);
}
const parts = [
  table(['Length', 'Run', 'Tokens a second', 'Over plain rollouts', 'Share of the limit'], rows),
];
await (options.avx2 ? publish('decoding-avx2', parts) : publish('decoding', parts));
