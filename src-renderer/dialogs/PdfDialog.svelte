<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import type { Snippet } from 'svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import Segmented from '../components/Segmented.svelte';
  import TextField from '../components/TextField.svelte';
  import { Submission } from '../service/submission.svelte.ts';
  import { saveFile } from '../state/files.ts';
  import { preferences } from '../state/preferences.svelte.ts';

  interface Props {
    description: string;
    fileName: string;
    write(options: { paper: 'a4' | 'letter'; auditor?: string; notes?: string }): Promise<Uint8Array>;
    onclose(): void;
    disabled?: boolean;
    /** Notices, under the fields. */
    children?: Snippet;
  }

  let { description, fileName, write, onclose, disabled = false, children }: Props = $props();

  const usesLetter = /-(US|CA|MX)$/.test(navigator.language);
  let auditor = $state(preferences.values.auditor ?? '');
  let paper = $state(preferences.values.paper ?? (usesLetter ? 'letter' : 'a4'));
  let notes = $state('');

  const exporting = new Submission(async () => {
    preferences.set({ auditor, paper });
    const pdf = await write({
      paper,
      auditor: auditor.trim() || undefined,
      notes: notes.trim() || undefined,
    });
    if (await saveFile(fileName, pdf)) onclose();
  });
</script>

<Dialog title="Export report" {description} {onclose} onsubmit={exporting.run}>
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

  {#if exporting.error}
    <Notice tone="danger">{exporting.error}</Notice>
  {:else}
    {@render children?.()}
  {/if}

  {#snippet action()}
    <Button type="submit" variant="primary" icon={FileDown} busy={exporting.busy} {disabled}>
      Export PDF
    </Button>
  {/snippet}
</Dialog>

<style>
  .paper {
    width: 180px;
  }
</style>
