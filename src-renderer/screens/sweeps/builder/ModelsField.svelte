<script lang="ts">
  import Box from '@lucide/svelte/icons/box';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Button from '../../../components/Button.svelte';
  import Combobox from '../../../components/Combobox.svelte';
  import Field from '../../../components/Field.svelte';
  import FolderDialog from '../../../dialogs/FolderDialog.svelte';
  import { call } from '../../../service/client.ts';
  import { remote } from '../../../service/remote.svelte.ts';
  import { attempt } from '../../../state/toasts.svelte.ts';
  import { bareReference } from '../../models/reference.ts';
  import ModelRow from './ModelRow.svelte';

  let { models = $bindable(), error }: { models: string[]; error?: string } = $props();

  let text = $state('');
  let browsing = $state(false);

  const local = remote(
    () => true,
    (_, signal) => call('GET api/models', { signal }),
  );
  const options = $derived.by(() => {
    const typed = text.trim();
    const alike = (local.value ?? [])
      .map(({ id }) => id)
      .filter((id) => id !== typed && !models.includes(id) && id.toLowerCase().includes(typed.toLowerCase()));
    if (typed === '') return alike;
    // A bare word is a search; a whole id or path means itself.
    return /[/\\]./.test(typed) ? [typed, ...alike] : [...alike, typed];
  });

  function add(model: string | null | undefined) {
    const bare = bareReference(model ?? '');
    if (bare && !models.includes(bare)) models.push(bare);
    text = '';
    browsing = false;
  }

  function browse() {
    if (window.tailgauge) void attempt(async () => add(await window.tailgauge?.chooseFolder()));
    else browsing = true;
  }
</script>

{#if models.length > 0}
  <ul class="stack tight" aria-label="Chosen models">
    {#each models as model, index (model)}<ModelRow {model} onremove={() => models.splice(index, 1)} />{/each}
  </ul>
{/if}

<Field label="Add a model" {error}>
  {#snippet children(control)}
    <div class="row">
      <Combobox
        icon={Box}
        heading="Models"
        placeholder="Pick a model, or paste a hub id or a folder"
        {options}
        bind:text
        onpick={add}
        onleave={() => /[/\\]./.test(text) && add(text)}
        {...control}
      >
        {#snippet option(id)}<span class="mono clip">{id}</span>{/snippet}
      </Combobox>
      <Button icon={FolderOpen} onclick={browse}>Choose folder…</Button>
    </div>
  {/snippet}
</Field>

{#if browsing}<FolderDialog onchoose={add} onclose={() => (browsing = false)} />{/if}
