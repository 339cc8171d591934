<script lang="ts" generics="Value">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { HTMLSelectAttributes } from 'svelte/elements';
  import type { Choice } from './types.ts';

  interface Props extends HTMLSelectAttributes {
    value: Value;
    choices: Choice<Value>[];
  }

  let { value = $bindable(), choices, ...rest }: Props = $props();
</script>

<div>
  <select class="input" bind:value {...rest}>
    {#each choices as choice (choice.value)}
      <option value={choice.value}>{choice.label}</option>
    {/each}
  </select>
  <ChevronDown size={14} />
</div>

<style>
  div {
    position: relative;
    min-width: 0;
  }

  select {
    padding-right: 26px;
    appearance: none;
    text-overflow: ellipsis;
    cursor: pointer;
    field-sizing: content;
  }

  div :global(svg) {
    position: absolute;
    top: 9px;
    right: 8px;
    color: var(--text-faint);
    pointer-events: none;
  }
</style>
