import { router } from './router.svelte.ts';
import { toasts } from './toasts.svelte.ts';

/** Tells of the end of an audit or a sweep, unless it is on screen. */
export function announceEnd(link: string, title: string, isFinished: boolean): void {
  if (router.hash === link) return;
  toasts.show({
    message: `${isFinished ? 'Finished' : 'Did not finish'}: ${title}`,
    isError: !isFinished,
    action: { label: 'Open', run: () => router.go(link) },
  });
}
