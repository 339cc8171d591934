// Benchmarks of sweeps. Linux only. Run nothing else meanwhile.
// Usage: npm run bench -- sweep time [--model ID] [--precision SHARE] [--colds N]
//        npm run bench -- sweep memory
//        npm run bench -- sweep frames   (after npm run build)
import { parseArgs } from 'node:util';
import { frames } from './sweep/frames.ts';
import { memory } from './sweep/memory.ts';
import { time } from './sweep/time.ts';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    model: { type: 'string', default: 'openai-community/gpt2' },
    seconds: { type: 'string', default: '600' },
    precision: { type: 'string', default: '0.2' },
    colds: { type: 'string', default: '19' },
  },
});
const { model, seconds, precision, colds } = options;

if (positionals[0] === 'time')
  await time({ model, seconds: Number(seconds), precision: Number(precision) }, Number(colds));
else if (positionals[0] === 'memory') await memory();
else if (positionals[0] === 'frames') await frames();
else throw new Error('Name what to measure: time, memory or frames.');
