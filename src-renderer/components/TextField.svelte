<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: string;
    hint?: string;
    error?: string;
    placeholder?: string;
    maxlength?: number;
    unit?: string;
    multiline?: boolean;
  }

  let { label, value = $bindable(), hint, error, unit, multiline = false, ...rest }: Props = $props();
</script>

<Field {label} {hint} {error}>
  {#snippet children(control)}
    {#if multiline}
      <textarea class="input" dir="auto" spellcheck="false" bind:value {...control} {...rest}></textarea>
    {:else}
      <div>
        <input
          class="input"
          style:padding-right={unit && `${unit.length + 2}ch`}
          autocomplete="off"
          spellcheck="false"
          bind:value
          {...control}
          {...rest}
        />
        {#if unit}<span class="hint">{unit}</span>{/if}
      </div>
    {/if}
  {/snippet}
</Field>

<style>
  div {
    position: relative;
  }

  span {
    position: absolute;
    top: 0;
    right: 10px;
    line-height: var(--control-height);
    pointer-events: none;
  }
</style>
