<script lang="ts">
  import NewScanPage from './NewScanPage.svelte';
  import ScanListPage from './ScanListPage.svelte';
  import ScanPage from './ScanPage.svelte';

  let { path }: { path: string[] } = $props();
</script>

{#if path[0] === 'new'}
  <NewScanPage />
{:else if /^\d{1,15}$/.test(path[0])}
  <ScanPage id={Number(path[0])} />
{:else}
  <ScanListPage />
{/if}
