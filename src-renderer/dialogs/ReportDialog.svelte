<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import { MAX_REPORT_AUDITS } from '../../src-main/audit/api.ts';
  import { formatCount } from '../../src-main/audit/wording/quantities.ts';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import Segmented from '../components/Segmented.svelte';
  import TextField from '../components/TextField.svelte';
  import { call } from '../service/client.ts';
  import { Submission } from '../service/submission.svelte.ts';
  import { activity } from '../state/activity.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { saveFile } from '../state/files.ts';
  import { preferences } from '../state/preferences.svelte.ts';

  let { ids }: { ids: number[] } = $props();

  const usesLetter = /-(US|CA|MX)$/.test(navigator.language);
  let auditor = $state(preferences.values.auditor ?? '');
  let paper = $state(preferences.values.paper ?? (usesLetter ? 'letter' : 'a4'));
  let notes = $state('');

  const tooMany = $derived(ids.length > MAX_REPORT_AUDITS);
  const unfinished = $derived(activity.unfinished.some(({ id }) => ids.includes(id)));

  const exporting = new Submission(async () => {
    const name = ids.length === 1 ? `tailgauge-audit-${ids[0]}.pdf` : `tailgauge-${ids.length}-audits.pdf`;
    preferences.set({ auditor, paper });
    const body = { ids, paper, auditor: auditor.trim() || undefined, notes: notes.trim() || undefined };
    if (await saveFile(name, await call('POST api/report', { body }))) dialogs.close();
  });
</script>

<Dialog
  title="Export report"
  description={ids.length === 1
    ? `Audit ${ids[0]} as a PDF: the answer first, then all that is needed to repeat it.`
    : `${formatCount(ids.length)} audits in one PDF, with a summary table and one plot of their bands.`}
  onclose={dialogs.close}
  onsubmit={exporting.run}
>
  <TextField label="Auditor’s name" maxlength={300} placeholder="Optional" bind:value={auditor} />
  <TextField
    label="Notes"
    multiline
    placeholder="Optional"
    hint="Printed on the first page."
    bind:value={notes}
  />
  <div class="paper stack tight">
    <span class="label" aria-hidden="true">Paper</span>
    <Segmented
      label="Paper"
      choices={[
        { value: 'a4', label: 'A4' },
        { value: 'letter', label: 'Letter' },
      ]}
      bind:value={paper}
    />
  </div>

  {#if tooMany}
    <Notice tone="danger">A report holds at most {MAX_REPORT_AUDITS} audits. Select fewer.</Notice>
  {:else if exporting.error}
    <Notice tone="danger">{exporting.error}</Notice>
  {:else if unfinished}
    <Notice tone="caution">An audit has not finished. The report will give its answer so far.</Notice>
  {/if}

  {#snippet action()}
    <Button type="submit" variant="primary" icon={FileDown} busy={exporting.busy} disabled={tooMany}>
      Export PDF
    </Button>
  {/snippet}
</Dialog>

<style>
  .paper {
    width: 180px;
  }
</style>
