// The bytes that cross to and from a device, step by step and as whole jobs. The processor stands in for the card:
// what a graph is fed and what is fetched from it are the same on any device.
import { parseArgs } from 'node:util';
import { requireAutomaton } from '../src-main/events/automaton.ts';
import { compileEvent } from '../src-main/events/compile.ts';
import { prefill } from '../src-main/inference/decoding/prefill.ts';
import { Adapter } from '../src-main/inference/runtime/adapter.ts';
import { LoadedModel } from '../src-main/inference/runtime/loaded-model.ts';
import { locateModel } from '../src-main/models/locate.ts';
import { openModel } from '../src-main/models/open.ts';
import { batchGradient } from '../src-main/proposals/trained/objective.ts';
import type { TargetDistribution } from '../src-main/sampling/particles/prefix.ts';
import type { Twist } from '../src-main/sampling/particles/twist.ts';
import { guidedRollouts } from '../src-main/sampling/rollouts/guided.ts';
import { targetDistribution } from '../src-main/sampling/particles/target.ts';
import { firstCompletionRollouts } from '../src-main/sampling/rollouts/first-completion.ts';
import { weightedRollouts } from '../src-main/sampling/rollouts/whole-texts.ts';
import { requestSchema } from '../src-main/schema/request.ts';
import { Random } from '../src-main/stats/random.ts';
import { openDevice } from '../src-main/worker/devices/open.ts';
import { publish, table } from './record/publish.ts';
import { trafficOf } from './traffic/count.ts';

const { values } = parseArgs({
  options: {
    model: { type: 'string', default: 'openai-community/gpt2' },
    batch: { type: 'string', default: '128' },
    length: { type: 'string', default: '10' },
    only: { type: 'string', default: '' },
  },
});
const batch = Number(values.batch);
const request = requestSchema.parse({
  model: values.model,
  prompt: 'Once upon a time',
  length: Number(values.length),
  event: { kind: 'token', target: ' king' },
  decoding: { stopAtEos: false },
});

function flatTwist({ tracker: { classOf, classes } }: TargetDistribution): Twist {
  return {
    classes: { classOf, classes, trackerClassOf: [...Array(classes).keys()] },
    usualRate: () => 0,
    contextAfter: () => 0,
    look: (_state, _context, _left, { values }) => void values.fill(1),
  };
}

const model = await openModel(await locateModel(values.model));
const event = requireAutomaton(compileEvent(request.event, model.vocabulary));
const kilobytes = (bytes: number) => Math.round(bytes / 100) / 10;
const rows: [work: string, path: string, up: number, down: number, runs: number][] = [];

for (const [path, name] of [
  ['steps', 'step by step'],
  ['jobs', 'whole jobs'],
] as const) {
  const loaded = new LoadedModel(model, { ...(await openDevice('cpu')), path });
  const target = await targetDistribution(loaded, request, event.automaton);
  const random = new Random(1);
  const { rank, alpha } = request.training;
  const adapter = new Adapter(loaded.graphs.adapted, rank, alpha).initialise(random);
  const proposal = await prefill(loaded, target.prompt.tokens, { adapter });
  const objective = { target, surrogate: event.surrogate, lambda: 1, batch };

  const jobs: Record<string, () => Promise<unknown>> = {
    'First-completion rollouts': () => firstCompletionRollouts(target, batch, random),
    'Weighted rollouts': () => weightedRollouts(target, batch, random, proposal),
    'A training step': () => batchGradient(objective, adapter, random),
    // With no twist there are no side branches, which would add their own rows.
    'Guided rollouts': () => guidedRollouts(target, { twist: flatTwist(target) }, batch, random),
  };
  for (const [work, job] of Object.entries(jobs)) {
    if (!work.includes(values.only)) continue;
    const crossed = await trafficOf(job);
    const tokens = batch * request.length;
    rows.push([
      work,
      name,
      kilobytes(crossed.up / tokens),
      kilobytes(crossed.down / tokens),
      crossed.runs / request.length,
    ]);
  }
  loaded.unload();
}
rows.sort(([a], [b]) => a.localeCompare(b));
await publish('traffic', [
  table(['Work', 'Path', 'kB up a token', 'kB down a token', 'Calls a position'], rows),
]);
