<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import Button from '../../../components/Button.svelte';
  import Switch from '../../../components/Switch.svelte';
  import TextField from '../../../components/TextField.svelte';
  import type { DecodingRow } from './form.ts';

  let { rows = $bindable(), errorAt }: { rows: DecodingRow[]; errorAt(key: string): string | undefined } =
    $props();

  const SETTINGS = [
    { key: 'temperature', label: 'Temperature', placeholder: '1' },
    { key: 'topK', label: 'Top-k', placeholder: 'Off' },
    { key: 'topP', label: 'Top-p', placeholder: 'Off' },
  ] as const;
</script>

{#each rows as row, index (row)}
  <fieldset aria-label="Decoding {index + 1}">
    {#each SETTINGS as { key, ...field } (key)}
      <TextField {...field} error={errorAt(`decodings[${index}].${key}`)} bind:value={row[key]} />
    {/each}
    <div class="rest row">
      <Switch label="Stop at end of text" bind:checked={row.stopAtEos} />
      <Button
        variant="ghost"
        size="small"
        icon={X}
        label="Remove decoding {index + 1}"
        disabled={rows.length === 1}
        onclick={() => rows.splice(index, 1)}
      />
    </div>
  </fieldset>
{/each}

<div>
  <Button size="small" icon={Plus} onclick={() => rows.push({ ...rows[rows.length - 1] })}>
    Add decoding settings
  </Button>
</div>

<style>
  fieldset {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr)) auto;
    align-items: start;
    gap: 14px;
  }

  .rest {
    height: var(--control-height);
    margin-top: 24px;
  }
</style>
