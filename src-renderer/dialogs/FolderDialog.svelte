<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import Box from '@lucide/svelte/icons/box';
  import Folder from '@lucide/svelte/icons/folder';
  import Badge from '../components/Badge.svelte';
  import Button from '../components/Button.svelte';
  import Dialog from '../components/Dialog.svelte';
  import FieldError from '../components/FieldError.svelte';
  import { call } from '../service/client.ts';
  import { remote } from '../service/remote.svelte.ts';

  let { onchoose, onclose }: { onchoose(path: string): void; onclose(): void } = $props();

  let path = $state<string>();
  let field: HTMLInputElement;
  const listing = remote(
    () => ({ path }),
    (query, signal) => call('GET api/folders', { query, signal }),
    150,
  );
  const folder = $derived(listing.value);
  const isModel = $derived(folder?.isModel && !listing.loading);

  function enter(next: string | null | undefined) {
    path = next ?? undefined;
    field.focus();
  }
</script>

<Dialog
  title="Choose a model folder"
  description="A Hugging Face folder on the machine that runs Tailgauge."
  {onclose}
  onsubmit={() => folder && isModel && onchoose(folder.path)}
>
  <div class="row">
    <input
      class="input mono"
      aria-label="Folder"
      spellcheck="false"
      bind:this={field}
      bind:value={() => path ?? folder?.path ?? '', (typed) => (path = typed)}
    />
    <Button
      icon={ArrowUp}
      label="Parent folder"
      disabled={!folder?.parent}
      onclick={() => enter(folder?.parent)}
    />
  </div>
  <ul aria-label="Folders" aria-busy={listing.loading}>
    {#each folder?.folders ?? [] as child (child.path)}
      <li>
        <button type="button" class="row" onclick={() => (child.isModel ? onchoose : enter)(child.path)}>
          {#if child.isModel}<Box size={15} />{:else}<Folder size={15} />{/if}
          <span class="clip">{child.name}</span>
          {#if child.isModel}<Badge tone="accent" label="Model" />{/if}
        </button>
      </li>
    {:else}
      <li class="nothing hint">
        {#if listing.error}
          <FieldError message={listing.error.message} />
        {:else if folder}
          {folder.isModel ? 'This folder holds a model.' : 'There are no folders in here.'}
        {/if}
      </li>
    {/each}
  </ul>
  {#snippet action()}
    <Button type="submit" variant="primary" disabled={!isModel}>Use this folder</Button>
  {/snippet}
</Dialog>

<style>
  ul {
    height: 264px;
    padding: 4px;
    overflow-y: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--sunken);
  }

  li button {
    width: 100%;
    height: 32px;
    padding: 0 8px;
    border-radius: var(--radius);
    outline-offset: -2px;
  }

  li button:hover {
    background: var(--hover);
  }

  .clip {
    flex: 1;
  }

  .nothing {
    display: grid;
    place-items: center;
    height: 100%;
    padding: 20px;
  }
</style>
