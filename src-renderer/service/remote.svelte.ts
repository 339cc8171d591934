import { untrack } from 'svelte';
import { messageOf, ServiceError } from './client.ts';

export interface Remote<Value> {
  /** The latest answer. It stays while the next one is `loading`, so the page does not flicker. */
  readonly value: Value | undefined;
  readonly error: ServiceError | undefined;
  readonly loading: boolean;
  reload(): void;
}

/**
 * An answer of the service that follows the page's state. It is asked for `delay` milliseconds after
 * `input` last changed, and not at all while that is null. Call it while a component starts.
 */
export function remote<Input, Value>(
  input: () => Input | null,
  load: (input: Input, signal: AbortSignal) => Promise<Value>,
  delay = 0,
): Remote<Value> {
  let reloads = $state(0);
  let answer = $state.raw<{ key: string; value?: Value; error?: ServiceError }>();
  const current = $derived(input());
  const key = $derived(current === null ? null : JSON.stringify([current, reloads]));

  $effect(() => {
    const asked = key;
    if (asked === null) {
      answer = undefined;
      return;
    }
    const controller = new AbortController();
    const ask = async () => {
      const outcome = await load(current as Input, controller.signal).then(
        (value) => ({ value }),
        (error: unknown) => ({
          error: error instanceof ServiceError ? error : new ServiceError(0, { error: messageOf(error) }),
        }),
      );
      if (!controller.signal.aborted) answer = { key: asked, ...outcome };
    };
    const timer = setTimeout(ask, untrack(() => answer) ? delay : 0);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });

  return {
    get value() {
      return key === null ? undefined : answer?.value;
    },
    get error() {
      return answer?.key === key ? answer.error : undefined;
    },
    get loading() {
      return key !== null && answer?.key !== key;
    },
    reload: () => void reloads++,
  };
}
