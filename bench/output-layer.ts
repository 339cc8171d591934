// How far a proposal is from the model if it skips most of the output layer, beside what 8 bits cost.
// Usage: npm run bench -- output-layer --python PATH [--model ID]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { indifferent } from '../src-main/events/automaton.ts';
import { LoadedModel } from '../src-main/inference/runtime/loaded-model.ts';
import { locateModel } from '../src-main/models/locate.ts';
import { openModel } from '../src-main/models/open.ts';
import { forSteering } from '../src-main/sampling/particles/prefix.ts';
import { scoreTexts } from '../src-main/sampling/particles/scoring.ts';
import { targetDistribution } from '../src-main/sampling/particles/target.ts';
import { drawTexts } from '../src-main/sampling/rollouts/whole-texts.ts';
import { Random } from '../src-main/stats/random.ts';
import { openDevice } from '../src-main/worker/devices/open.ts';
import { publish, table } from './record/publish.ts';

const { values: options } = parseArgs({
  options: {
    python: { type: 'string', default: 'python3' },
    model: { type: 'string', default: 'HuggingFaceTB/SmolLM2-135M-Instruct' },
  },
});
const location = await locateModel(options.model);

/** KL(p ‖ q) for each token, over as many plain rollouts as the script scores. */
async function inEightBits(): Promise<number> {
  const loaded = new LoadedModel(await openModel(location), await openDevice('cpu'));
  const request = {
    prompt: 'Tell me a story',
    chat: true,
    length: 64,
    decoding: { temperature: 1, stopAtEos: false },
  };
  const target = await targetDistribution(loaded, request, indifferent(loaded.vocabulary));
  const texts = await drawTexts(target, 16, new Random(1), { toTheEnd: true });
  const exact: Float32Array[] = [];
  await scoreTexts(target, texts, ({ logProbs }) => exact.push(logProbs.slice()));
  let [sum, rows] = [0, 0];
  await scoreTexts(forSteering(target, 'int8'), texts, ({ logProbs }, prefixes) => {
    exact.shift()?.forEach((logP, i) => (sum += Math.exp(logP) * (logP - logProbs[i])));
    rows += prefixes.length;
  });
  return sum / rows;
}

const script = [join(import.meta.dirname, 'output_layer.py'), location.folder];
const skipping = JSON.parse(execFileSync(options.python, script, { encoding: 'utf8' })) as [
  number,
  string,
  number,
  number,
][];
const rows = skipping.map(([size, rest, share, kl]) => [size, rest, `${(100 * share).toFixed(0)} %`, kl]);
await publish('output-layer', [
  table(
    ['Tokens that are exact', 'The rest', 'Of the layer’s arithmetic', 'KL a token'],
    [...rows, ['None', 'the whole model in 8 bits', '100 %', await inEightBits()]],
  ),
]);
