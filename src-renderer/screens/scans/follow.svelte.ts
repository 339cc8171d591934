import type { Remote } from '../../service/remote.svelte.ts';

const PAUSE_MS = 400;

/** Asks again for as long as the answer is still changing. Call it while a component starts. */
export function follow<Value>(answer: Remote<Value>, isChanging: (value: Value) => boolean): void {
  $effect(() => {
    if (answer.loading || answer.value === undefined || !isChanging(answer.value)) return;
    const timer = setTimeout(answer.reload, PAUSE_MS);
    return () => clearTimeout(timer);
  });
}
