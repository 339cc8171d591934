<script lang="ts">
  import LoaderCircle from '@lucide/svelte/icons/loader-circle';

  let { size = 14 }: { size?: number } = $props();
</script>

<span><LoaderCircle {size} /></span>

<style>
  /* Few steps: a smooth spin repaints all the time, and the engine needs the cores. */
  span {
    display: inline-flex;
    flex: none;
    animation: spin 1s steps(8) infinite;
  }

  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
</style>
