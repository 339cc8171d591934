<script lang="ts">
  import type { Snippet } from 'svelte';
  import FieldError from './FieldError.svelte';
  import type { ControlAttributes } from './types.ts';

  interface Props {
    label: string;
    hint?: string;
    error?: string;
    children: Snippet<[ControlAttributes]>;
  }

  let { label, hint, error, children }: Props = $props();
  const id = $props.id();
  const messageId = `${id}-message`;
</script>

<div class="stack tight">
  <label class="label" for={id}>{label}</label>
  {@render children({
    id,
    'aria-invalid': Boolean(error),
    'aria-describedby': error || hint ? messageId : undefined,
  })}
  {#if error}
    <FieldError id={messageId} message={error} />
  {:else if hint}
    <p class="hint" id={messageId}>{hint}</p>
  {/if}
</div>
