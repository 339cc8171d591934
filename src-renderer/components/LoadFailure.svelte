<script lang="ts">
  import Unplug from '@lucide/svelte/icons/unplug';
  import Button from './Button.svelte';
  import EmptyState from './EmptyState.svelte';

  let { what, message, retry }: { what: string; message: string; retry(): void } = $props();
</script>

<div role="alert">
  <EmptyState icon={Unplug} title="{what} could not be loaded" text={message}>
    <Button onclick={retry}>Try again</Button>
  </EmptyState>
</div>
