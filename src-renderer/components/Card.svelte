<script lang="ts">
  import type { Snippet } from 'svelte';
  import Prose from './Prose.svelte';

  interface Props {
    title: string;
    description?: string;
    aside?: Snippet;
    children: Snippet;
  }

  let { title, description, aside, children }: Props = $props();
  const id = $props.id();
</script>

<section class="card stack" aria-labelledby={id}>
  <header>
    <div>
      <h2 {id}>{title}</h2>
      {#if description}<p class="hint"><Prose text={description} /></p>{/if}
    </div>
    {@render aside?.()}
  </header>
  {@render children()}
</section>

<style>
  section {
    gap: 14px;
  }

  header {
    display: flex;
    align-items: start;
    justify-content: space-between;
    gap: 20px;
  }
</style>
