<script lang="ts" module>
  import { query, type Query } from './view.svelte.ts';

  export function sortOf(sort: Query['sort']) {
    if (query.sort !== sort) return undefined;
    return query.order === 'asc' ? 'ascending' : 'descending';
  }
</script>

<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import type { Snippet } from 'svelte';

  let { sort, children }: { sort: Query['sort']; children: Snippet } = $props();
  const direction = $derived(sortOf(sort));

  function onclick() {
    const usual = sort === 'title' || sort === 'model' ? 'asc' : 'desc';
    query.order = direction ? (query.order === 'asc' ? 'desc' : 'asc') : usual;
    query.sort = sort;
  }
</script>

<button type="button" class={{ direction }} {onclick}>
  {@render children()}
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
