<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon } from './types.ts';

  interface Props {
    icon: Icon;
    title: string;
    text: string;
    children?: Snippet;
  }

  let { icon: Glyph, title, text, children }: Props = $props();
</script>

<div class="empty">
  <span><Glyph size={22} strokeWidth={1.7} /></span>
  <h2>{title}</h2>
  <p class="soft">{text}</p>
  <div class="row">{@render children?.()}</div>
</div>

<style>
  .empty {
    display: grid;
    justify-items: center;
    gap: 4px;
    max-width: 440px;
    margin: 0 auto;
    padding: 16vh 20px 40px;
    text-align: center;
    text-wrap: balance;
  }

  span {
    display: flex;
    margin-bottom: 12px;
    padding: 13px;
    border: 1px solid var(--line);
    border-radius: 14px;
    background: var(--surface);
    box-shadow: var(--shadow-card);
    color: var(--text-faint);
  }

  h2 {
    font-size: 15px;
  }

  .row {
    margin-top: 14px;
  }
</style>
