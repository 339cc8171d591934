<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-exclamation-point';
  import X from '@lucide/svelte/icons/x';
  import Button from '../components/Button.svelte';
  import { toasts, type Toast } from '../state/toasts.svelte.ts';

  /** Dismisses a toast after a while, unless the user is at it. One that needs them stays longer. */
  function expire(toast: Toast) {
    return (element: HTMLElement) => {
      const timer = setInterval(
        () => element.matches(':hover, :focus-within') || toasts.dismiss(toast),
        toast.action || toast.isError ? 15_000 : 5000,
      );
      return () => clearInterval(timer);
    };
  }
</script>

<section aria-label="Notifications" aria-live="polite">
  {#each toasts.shown as toast (toast)}
    <div class="floating row" {@attach expire(toast)}>
      {#if toast.isError}<CircleAlert size={16} color="var(--danger)" />{/if}
      <p>{toast.message}</p>
      {#if toast.action}
        <Button size="small" onclick={() => toasts.act(toast)}>{toast.action.label}</Button>
      {/if}
      <Button variant="ghost" size="small" icon={X} label="Dismiss" onclick={() => toasts.dismiss(toast)} />
    </div>
  {/each}
</section>

<style>
  section {
    position: fixed;
    z-index: 10;
    right: 22px;
    bottom: 88px;
    display: grid;
    gap: 8px;
    width: 380px;
  }

  div {
    padding: 9px 8px 9px 14px;
  }

  p {
    flex: 1;
    font-size: 13px;
    overflow-wrap: anywhere;
  }
</style>
