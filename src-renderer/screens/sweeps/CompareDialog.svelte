<script lang="ts">
  import Button from '../../components/Button.svelte';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Notice from '../../components/Notice.svelte';
  import Select from '../../components/Select.svelte';
  import { call } from '../../service/client.ts';
  import { remote } from '../../service/remote.svelte.ts';
  import { links, router } from '../../state/router.svelte.ts';
  import { editCopy } from './actions.ts';

  let { id, onclose }: { id: number; onclose(): void } = $props();

  const all = remote(
    () => id,
    (_, signal) => call('GET api/sweeps', { signal }),
  );
  const choices = $derived(
    (all.value ?? [])
      .filter((sweep) => sweep.id !== id)
      .map((sweep) => ({ value: sweep.id, label: `#${sweep.id} ${sweep.title}` })),
  );
  let other = $derived((choices.find(({ value }) => value < id) ?? choices.at(-1))?.value);

  function compare() {
    if (other !== undefined)
      router.go(links.to('sweeps', 'compare', Math.min(id, other), Math.max(id, other)));
  }
</script>

<Dialog
  title="Compare sweeps"
  description="The later sweep is held against the earlier one, cell by cell."
  {onclose}
  onsubmit={compare}
>
  {#if all.error}
    <Notice tone="danger">{all.error.message}</Notice>
  {:else if all.value && choices.length === 0}
    <Notice>
      There is no other sweep yet. Run a copy of this one with another model or system message.
      {#snippet action()}<Button size="small" onclick={() => editCopy(id)}>Edit a copy</Button>{/snippet}
    </Notice>
  {:else}
    <Field label="Compare with">
      {#snippet children(control)}<Select {choices} bind:value={other} {...control} />{/snippet}
    </Field>
  {/if}
  {#snippet action()}<Button type="submit" variant="primary" disabled={other === undefined}>
      Compare
    </Button>{/snippet}
</Dialog>
