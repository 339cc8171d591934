<script lang="ts">
  import Page from '../../frame/Page.svelte';

  let { path }: { path: string[] } = $props();
</script>

<Page title="Models">{path}</Page>
