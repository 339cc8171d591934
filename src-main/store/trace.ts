import type { EstimatePoint, Trace } from '../audit/progress.ts';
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

/** A later estimate from the same rollouts, such as the final one, takes the place of the earlier. */
export function appendEstimate(database: Database, audit: number, point: EstimatePoint): void {
  const { changes } = database.run(
    `UPDATE trace_points SET point = @point
      WHERE audit = @audit AND series = 'estimates' AND point ->> 'samples' = @samples
        AND position = (SELECT max(position) FROM trace_points WHERE audit = @audit AND series = 'estimates')`,
    { audit, point: JSON.stringify(point), samples: point.samples },
  );
  if (changes === 0) appendPoint(database, audit, 'estimates', point);
}

export function clearEstimates(database: Database, audit: number): void {
  database.run("DELETE FROM trace_points WHERE audit = ? AND series = 'estimates'", audit);
}

export function replaceTrace(database: Database, audit: number, trace: Trace): void {
  database.run('DELETE FROM trace_points WHERE audit = ?', audit);
  for (const [series, points] of Object.entries(trace)) {
    for (const [position, point] of points.entries()) {
      database.run(
        'INSERT INTO trace_points VALUES (?, ?, ?, ?)',
        audit,
        series,
        position,
        JSON.stringify(point),
      );
    }
  }
}

export function readTrace(database: Database, audit: number): Trace {
  const read = <Series extends keyof Trace>(series: Series) => {
    const sql = 'SELECT point FROM trace_points WHERE audit = ? AND series = ? ORDER BY position';
    return JSON.parse(`[${database.column<string>(sql, audit, series).join()}]`) as Trace[Series];
  };
  return { training: read('training'), estimates: read('estimates') };
}
