<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-exclamation-point';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-exclamation-point';
  import type { Snippet } from 'svelte';

  const ICONS = { neutral: Info, accent: Info, caution: TriangleAlert, danger: CircleAlert };

  interface Props {
    tone?: keyof typeof ICONS;
    title?: string;
    action?: Snippet;
    children: Snippet;
  }

  let { tone = 'neutral', title, action, children }: Props = $props();
  const Glyph = $derived(ICONS[tone]);
</script>

<div class="notice" data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
  <Glyph size={16} />
  <div class="text">
    {#if title}<strong>{title}</strong>{/if}
    {@render children()}
  </div>
  {#if action}<div class="action row">{@render action()}</div>{/if}
</div>

<style>
  .notice {
    display: flex;
    gap: 10px;
    padding: 10px 12px;
    border: 1px solid color-mix(in srgb, var(--tone) 20%, transparent);
    border-radius: var(--radius);
    background: var(--tone-wash);
    font-size: 13px;
  }

  .notice > :global(svg) {
    margin-top: 2px;
    color: var(--tone);
  }

  .text {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  strong {
    display: block;
    color: var(--tone);
  }

  .action {
    align-self: center;
    margin-block: -4px;
  }
</style>
