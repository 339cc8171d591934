import type { Trace } from '../audit/progress.ts';
import type { Database } from './database.ts';

export const MAX_TRACE_POINTS = 1000;

/** Every `stride`th point is kept, and the latest. The stride doubles whenever the series is full. */
function strideAt(position: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2((position + 1) / (MAX_TRACE_POINTS - 1))));
}

export function appendPoint<Series extends keyof Trace>(
  database: Database,
  audit: number,
  series: Series,
  point: Trace[Series][number],
): void {
  const [position] = database.column<number>(
    'SELECT coalesce(max(position) + 1, 0) FROM trace_points WHERE audit = ? AND series = ?',
    audit,
    series,
  );
  const stride = strideAt(position);
  const from = stride > strideAt(position - 1) ? 0 : position - 1;
  database.run(
    'DELETE FROM trace_points WHERE audit = ? AND series = ? AND position >= ? AND position % ? != 0',
    audit,
    series,
    from,
    stride,
  );
  database.run(
    'INSERT INTO trace_points VALUES (?, ?, ?, ?)',
    audit,
    series,
    position,
    JSON.stringify(point),
  );
}

export function readTrace(database: Database, audit: number): Trace {
  const read = <Series extends keyof Trace>(series: Series) => {
    const sql = 'SELECT point FROM trace_points WHERE audit = ? AND series = ? ORDER BY position';
    return JSON.parse(`[${database.column<string>(sql, audit, series).join()}]`) as Trace[Series];
  };
  return { training: read('training'), estimates: read('estimates') };
}
