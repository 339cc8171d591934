import { onChange } from './changes.svelte.ts';
import { remote, type Remote } from './remote.svelte.ts';

const SHORTEST_PAUSE_MS = 600;
/** A large answer is asked for less often: the pause is this many times as long as it took to come. */
const REST = 8;

/** An answer that is asked for again while `isRunning` holds of it, and whenever the history changes. */
export function live<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  isRunning: (value: Value) => boolean,
): Remote<Value> {
  let isStale = $state(false);
  let took = 0;
  const answer = remote(
    () => true,
    async (_, signal) => {
      const started = performance.now();
      isStale = false;
      return load(signal).finally(() => (took = performance.now() - started));
    },
  );
  const isDue = $derived(
    !answer.loading && (isStale || (answer.value !== undefined && isRunning(answer.value))),
  );

  $effect(() => onChange(({ type }) => (isStale ||= type !== 'download')));
  $effect(() => {
    if (!isDue) return;
    const timer = setTimeout(answer.reload, Math.max(SHORTEST_PAUSE_MS, REST * took));
    return () => clearTimeout(timer);
  });
  return answer;
}
