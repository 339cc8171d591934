<script lang="ts">
  import type { Snippet } from 'svelte';
  import Notice from '../components/Notice.svelte';
  import { connection } from '../service/changes.svelte.ts';
  import Sidebar from './Sidebar.svelte';
  import Toasts from './Toasts.svelte';

  let { children }: { children: Snippet } = $props();
</script>

<div class="frame">
  <Sidebar />
  <main>
    {#if connection.lost}
      <div class="lost">
        <Notice tone="danger">
          Tailgauge is not answering, so this page may be out of date. If it was restarted, open the new
          address that it printed.
        </Notice>
      </div>
    {/if}
    {@render children()}
  </main>
  <Toasts />
</div>

<style>
  .frame {
    display: grid;
    grid-template: minmax(0, 1fr) / clamp(196px, 17vw, 236px) minmax(0, 1fr);
    min-width: 900px;
    height: 100vh;
  }

  main {
    container: page / inline-size;
    display: flex;
    flex-direction: column;
    margin: 8px 8px 8px 0;
    overflow: clip;
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--page);
    box-shadow: var(--shadow-card);
  }

  .lost {
    padding: 8px 8px 0;
  }
</style>
