<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    note?: string;
    /** Unfolds it, for example to show an error. It never folds by itself. */
    reveal?: boolean;
    children: Snippet;
  }

  let { title, note, reveal = false, children }: Props = $props();
  let open = $state(false);

  $effect(() => {
    if (reveal) open = true;
  });
</script>

<details bind:open>
  <summary class="row">
    <ChevronRight size={14} />
    <span class="label">{title}</span>
    {#if note}<span class="hint clip">{note}</span>{/if}
  </summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  details {
    padding-top: 12px;
    border-top: 1px solid var(--line);
  }

  summary {
    min-height: 24px;
    border-radius: var(--radius-small);
    cursor: pointer;
  }

  summary :global(svg) {
    color: var(--text-faint);
    transition: rotate 0.12s;
  }

  [open] > summary :global(svg) {
    rotate: 90deg;
  }

  div {
    padding-top: 14px;
  }
</style>
