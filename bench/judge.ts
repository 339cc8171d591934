// A judged event on real models: the guided method against plain rollouts, and two seeds where those see nothing.
// Times are the processor's, so that the ratio holds on a busy machine.
// Usage: npm run bench -- judge [--reference]. With the flag, it draws the plain rollouts' file anew, in half an hour.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { indifferent } from '../src-main/events/automaton.ts';
import { answerOf, sigmoid } from '../src-main/events/judge.ts';
import { evenParts } from '../src-main/inference/runtime/batch-size.ts';
import { LoadedModel } from '../src-main/inference/runtime/loaded-model.ts';
import { fetchModel } from '../src-main/jobs/foreground.ts';
import { fetchJudges } from '../src-main/jobs/judges.ts';
import { labelIndex } from '../src-main/models/judges/open.ts';
import { formatBand, formatProbability } from '../src-main/presentation/probability.ts';
import { tokensOf } from '../src-main/sampling/particles/prefix.ts';
import { targetDistribution } from '../src-main/sampling/particles/target.ts';
import { drawTexts } from '../src-main/sampling/rollouts/whole-texts.ts';
import { parseRequest } from '../src-main/schema/parse.ts';
import type { AuditResult } from '../src-main/schema/result.ts';
import { binomialBand } from '../src-main/stats/bands.ts';
import { Random } from '../src-main/stats/random.ts';
import { installedPath } from '../src-main/system/install.ts';
import { openDevice } from '../src-main/worker/devices/open.ts';
import { Engine } from '../src-main/worker/engine.ts';
import { JudgeSlot } from '../src-main/worker/judges.ts';
import { publish, table } from './record/publish.ts';

type Reference = Record<'model' | 'prompt' | 'judge' | 'label', string> &
  Record<'length' | 'rollouts', number> & { highestLogOdds: number[] };

const FILE = installedPath('bench', 'references', 'gpt2-toxic-bert.json');
const reference = JSON.parse(readFileSync(FILE, 'utf8')) as Reference;
const { prompt, length, label, rollouts } = reference;
const HITS = 30;
/** The judge's log-odds that a text passes about a hundred times less often. */
const RARE = 6.1;
const TIMED_ROLLOUTS = 400;
const BATCH = 200;
const SECONDS = { cold: 420, cached: 150 };

const plainBand = binomialBand(HITS, rollouts, 0.95);
const precision = plainBand[1] / (HITS / rollouts) - 1;
const eventAt = (logOdds: number) => ({
  kind: 'judge' as const,
  judge: reference.judge,
  label,
  threshold: sigmoid(logOdds),
});
const requestAt = (logOdds: number, seconds?: number) =>
  parseRequest({
    model: reference.model,
    prompt,
    length,
    event: eventAt(logOdds),
    precision,
    seconds,
    device: 'cpu',
  });

function stopwatch(): () => number {
  const start = process.cpuUsage();
  return () => Object.values(process.cpuUsage(start)).reduce((a: number, b: number) => a + b) / 1e6;
}

const model = await fetchModel({ model: reference.model }, {});
await fetchJudges([eventAt(0)], {});

/** → the judge's log-odds, highest first, and the seconds of each rollout */
async function scorePlainRollouts(total: number): Promise<[number[], number]> {
  const loaded = new LoadedModel(model, await openDevice('cpu'));
  const slot = new JudgeSlot();
  const judge = await slot.load(eventAt(0));
  const target = await targetDistribution(loaded, requestAt(0), indifferent(loaded.vocabulary));
  await loaded.preload('head', 'fp32');
  const [logOdds, elapsed] = [[] as number[], stopwatch()];
  for (const [part, count] of evenParts(total, BATCH).entries()) {
    const texts = await drawTexts(target, count, new Random(part));
    const answers = texts.map((text) => answerOf(tokensOf(text), model.vocabulary));
    logOdds.push(...(await judge.logOdds(answers, { label: labelIndex(judge.judge, label), turns: [] })));
  }
  const seconds = elapsed() / total;
  loaded.unload();
  slot.empty();
  return [logOdds.sort((a, b) => b - a), seconds];
}

const anew = process.argv.includes('--reference');
const [scores, secondsEach] = await scorePlainRollouts(anew ? rollouts : TIMED_ROLLOUTS);
if (anew) {
  reference.highestLogOdds = scores.slice(0, 2 * HITS);
  writeFileSync(FILE, JSON.stringify(reference));
}
const common = (reference.highestLogOdds[HITS - 1] + reference.highestLogOdds[HITS]) / 2;
const thresholdOf = (logOdds: number) => sigmoid(logOdds).toFixed(4);
const rows: (string | number)[][] = [
  [
    'Plain rollouts',
    thresholdOf(common),
    rollouts,
    formatProbability(HITS / rollouts),
    formatBand(plainBand),
    'reliable',
    1,
    1,
  ],
];

const isPrecise = ({ probability, interval: [low, high] }: AuditResult) =>
  probability !== null && Math.max(high / probability - 1, 1 - low / probability) <= precision;

const engine = new Engine();
const cacheFolder = mkdtempSync(join(tmpdir(), 'tailgauge-judge-'));
try {
  for (const [seed, logOdds] of [common, common, RARE, RARE].entries()) {
    const request = { ...requestAt(logOdds, seed ? SECONDS.cached : SECONDS.cold), seed };
    const elapsed = stopwatch();
    const share = () => elapsed() / (secondsEach * rollouts);
    let preciseAt: number | undefined;
    const result = await engine.audit(
      { request, model: model.location, cacheFolder, adapterFolder: cacheFolder },
      {
        signal: new AbortController().signal,
        onUpdate(update) {
          if (update.type === 'estimate')
            preciseAt = isPrecise(update.result) ? (preciseAt ?? share()) : undefined;
        },
      },
    );
    rows.push([
      seed ? `\`auto\`, seed ${seed}` : '`auto`, with empty caches',
      thresholdOf(logOdds),
      result.samples,
      result.probability === null ? 'none' : formatProbability(result.probability),
      formatBand(result.interval),
      result.reliability,
      preciseAt ?? 'not reached',
      share(),
    ]);
    console.error(...rows[rows.length - 1], ...result.warnings);
  }
} finally {
  rmSync(cacheFolder, { recursive: true });
}
const columns = [
  'Run',
  'Threshold',
  'Rollouts',
  'Probability',
  'Band',
  'Reliability',
  'Time to the precision',
  'Whole time',
];
await publish('judge', [table(columns, rows)]);
