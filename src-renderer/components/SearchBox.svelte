<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { isShortcut } from '../frame/commands.ts';

  let {
    label,
    placeholder = label,
    value = $bindable(),
  }: { label: string; placeholder?: string; value: string } = $props();
  let input: HTMLInputElement;

  function onkeydown(event: KeyboardEvent) {
    if (event.key !== '/' || !isShortcut(event)) return;
    event.preventDefault();
    input.select();
  }
</script>

<svelte:window {onkeydown} />

<div>
  <Search size={15} />
  <input
    class="input"
    type="search"
    aria-label={label}
    {placeholder}
    maxlength="300"
    spellcheck="false"
    bind:this={input}
    bind:value
  />
</div>

<style>
  div {
    position: relative;
    flex: 0 1 300px;
  }

  div :global(svg) {
    position: absolute;
    top: 8.5px;
    left: 10px;
    color: var(--text-faint);
  }

  input {
    padding-left: 32px;
  }
</style>
