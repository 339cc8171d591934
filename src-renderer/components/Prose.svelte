<script lang="ts">
  let { text }: { text: string } = $props();

  // The odd parts are numbers such as 1.89e-5, which a browser would break after the minus sign.
  const parts = $derived(text.split(/(\d[\d.]*e-\d+)/));
</script>

{#each parts as part, index (index)}{#if index % 2}<span>{part}</span>{:else}{part}{/if}{/each}

<style>
  span {
    white-space: nowrap;
  }
</style>
