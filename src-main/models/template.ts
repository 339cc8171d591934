// A chat template is a small program from a stranger, so its loops and its time are bounded.
import { runInNewContext } from 'node:vm';
import { Template } from '@huggingface/jinja';

/** The limit of Python's Jinja sandbox. */
const MAX_RANGE = 100_000;
const TIME_LIMIT_MS = 5000;

function boundedRange(first: number, last?: number, step = 1): number[] {
  const [start, stop] = last === undefined ? [0, first] : [first, last];
  const length = Math.max(0, Math.ceil((stop - start) / step));
  if (!(length <= MAX_RANGE)) throw new Error(`it asks for a range of more than ${MAX_RANGE} numbers`);
  return Array.from({ length }, (_, i) => start + i * step);
}

export function compileTemplate(source: string): (values: Record<string, unknown>) => string {
  // Jinja reads every kind of line ending as a line feed, so a checkout on Windows gives the same prompt.
  const template = new Template(source.replace(/\r\n?/g, '\n'));
  // The library lets only a template replace one of its globals.
  template.parsed.body.unshift(...new Template('{% set range = bounded_range %}').parsed.body);
  return (values) => {
    const render = () => template.render({ ...values, bounded_range: boundedRange });
    return runInNewContext('render()', { render }, { timeout: TIME_LIMIT_MS }) as string;
  };
}
