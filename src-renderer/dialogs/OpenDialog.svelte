<script lang="ts">
  import { dialogs } from '../state/dialogs.svelte.ts';
  import EditDialog from './EditDialog.svelte';
  import ReportDialog from './ReportDialog.svelte';
  import ShortcutsDialog from './ShortcutsDialog.svelte';

  const { open } = $derived(dialogs);
</script>

{#if open?.name === 'report'}
  <ReportDialog ids={open.ids} />
{:else if open?.name === 'edit'}
  <EditDialog audit={open.audit} />
{:else if open?.name === 'shortcuts'}
  <ShortcutsDialog />
{/if}
