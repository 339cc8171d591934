<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-exclamation-point';

  let { id, message }: { id?: string; message: string } = $props();
</script>

<p {id} role="alert"><CircleAlert size={14} /><span>{message}</span></p>

<style>
  p {
    display: flex;
    gap: 5px;
    color: var(--danger);
    font-size: 12px;
    line-height: 18px;
    overflow-wrap: anywhere;
  }

  p :global(svg) {
    margin-top: 2.5px;
  }
</style>
