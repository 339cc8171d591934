<script lang="ts">
  let { width = '100%', height = 14 }: { width?: string; height?: number } = $props();
</script>

<span style:width style:height="{height}px"></span>

<style>
  span {
    display: block;
    border-radius: var(--radius);
    background: var(--hover);
  }
</style>
