<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    parent?: { label: string; href: string };
    /** Beside the title. */
    status?: Snippet;
    actions?: Snippet;
    /** Stays in view under the content. */
    footer?: Snippet;
    /** The content takes the whole page and scrolls by itself. */
    fill?: boolean;
    children: Snippet;
  }

  let { title, parent, status, actions, footer, fill = false, children }: Props = $props();

  /** Brings the keyboard, and a screen reader, to a screen when it opens. */
  const arrive = (element: HTMLElement) => element.focus();
  const id = $props.id();
</script>

<svelte:head><title>{title} · Tailgauge</title></svelte:head>

<header class="row">
  {#if parent}
    <a class="soft" href={parent.href}>{parent.label}</a>
    <ChevronRight size={14} color="var(--text-faint)" />
  {/if}
  <h1 {id} tabindex="-1" {@attach fill && arrive}>{title}</h1>
  {@render status?.()}
  <div class="actions row">{@render actions?.()}</div>
</header>

{#if fill}
  {@render children()}
{:else}
  <section class="scroll" tabindex="-1" aria-labelledby={id} {@attach arrive}>
    <div class="content stack">{@render children()}</div>
  </section>
{/if}

{#if footer}<footer>{@render footer()}</footer>{/if}

<style>
  header {
    flex: none;
    height: 52px;
    padding: 0 12px 0 20px;
    border-bottom: 1px solid var(--line);
    white-space: nowrap;
  }

  a:hover {
    color: var(--text);
  }

  h1 {
    margin-right: 2px;
    outline: none;
  }

  .actions {
    margin-left: auto;
  }

  .scroll {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow-y: auto;
    scroll-padding: 48px;
    scrollbar-gutter: stable;
    background: var(--page);
    outline: none;
  }

  .content {
    max-width: 1100px;
    margin: 0 auto;
    padding: var(--gutter) var(--gutter) 56px;
  }

  footer {
    padding: 12px 12px 12px 20px;
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
</style>
