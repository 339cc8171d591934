<script lang="ts">
  import type { Snippet } from 'svelte';

  let { number, title, text, children }: { number: number; title: string; text: string; children: Snippet } =
    $props();
  const id = $props.id();
</script>

<section aria-labelledby={id}>
  <header>
    <span class="step-number" aria-hidden="true">{number}</span>
    <h2 {id}>{title}</h2>
    <p class="hint">{text}</p>
  </header>
  <div class="card stack">{@render children()}</div>
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px 32px;
    margin-bottom: 8px;
  }

  header {
    display: grid;
    grid-template-columns: auto auto 1fr;
    place-content: start;
    align-items: baseline;
    gap: 2px 10px;
  }

  h2 {
    font-size: 14.5px;
  }

  @container page (width > 980px) {
    section {
      grid-template-columns: 210px minmax(0, 1fr);
    }

    header {
      grid-template-columns: auto 1fr;
      padding-top: 16px;
    }

    p {
      grid-column: 2;
    }
  }
</style>
