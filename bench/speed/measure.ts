import { readFileSync } from 'node:fs';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const medianGap = (times: number[]) => median(times.slice(1).map((time, i) => time - times[i]));

export const now = () => performance.now() / 1000;

/** The sum of the processes' peak resident memory. Linux only. */
export function peakMiB(...pids: (number | undefined)[]): number {
  const peaks = pids.map((pid) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return peaks.reduce((sum, peak) => sum + Number(peak) / 1024, 0);
}

/** In Markdown. Numbers are cut to three figures. */
export function printTable(columns: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value);
  for (const row of [columns, columns.map(() => '---'), ...rows])
    console.log(`| ${row.map(cell).join(' | ')} |`);
  console.log();
}
