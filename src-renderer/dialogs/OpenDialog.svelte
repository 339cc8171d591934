<script lang="ts">
  import { dialogs } from '../state/dialogs.svelte.ts';
  import AdapterDialog from './AdapterDialog.svelte';
  import EditDialog from './EditDialog.svelte';
  import ExportDialog from './ExportDialog.svelte';
  import ReportDialog from './ReportDialog.svelte';
  import ShortcutsDialog from './ShortcutsDialog.svelte';
  import TightenDialog from './TightenDialog.svelte';

  const { open } = $derived(dialogs);
</script>

{#if open?.name === 'report'}
  <ReportDialog ids={open.ids} />
{:else if open?.name === 'edit'}
  <EditDialog audit={open.audit} />
{:else if open?.name === 'export'}
  <ExportDialog ids={open.ids} />
{:else if open?.name === 'tighten'}
  <TightenDialog audit={open.audit} />
{:else if open?.name === 'adapter'}
  <AdapterDialog id={open.id} />
{:else if open?.name === 'shortcuts'}
  <ShortcutsDialog />
{/if}
