<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';

  interface Props {
    name: string;
    /** Undefined unless the table is sorted by this column. */
    direction: 'ascending' | 'descending' | undefined;
    onclick(): void;
  }

  let { name, direction, onclick }: Props = $props();
</script>

<button type="button" class={{ direction }} {onclick}>
  {name}
  {#if direction === 'ascending'}<ArrowUp size={12} />{:else if direction}<ArrowDown size={12} />{/if}
</button>

<style>
  button {
    display: flex;
    align-items: center;
    gap: 3px;
    height: 24px;
    border-radius: var(--radius-small);
  }

  button:hover,
  .direction {
    color: var(--text);
  }
</style>
