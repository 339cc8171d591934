<script lang="ts" generics="Item extends { href: string; title: string; detail: string; date: string }">
  import type { Snippet } from 'svelte';
  import { formatMoment, formatRecent } from './dates.ts';

  let { label, items, badge }: { label: string; items: Item[]; badge: Snippet<[Item]> } = $props();
</script>

<ul class="card" aria-label={label}>
  {#each items as item (item.href)}
    <li>
      <a class="row" href={item.href}>
        <span class="text">
          <strong class="clip"><bdi>{item.title}</bdi></strong>
          <span class="hint clip">{item.detail}</span>
        </span>
        {@render badge(item)}
        <time class="hint" datetime={item.date} title={formatMoment(item.date)}>
          {formatRecent(item.date)}
        </time>
      </a>
    </li>
  {/each}
</ul>

<style>
  ul {
    padding: 0;
    overflow: hidden;
  }

  li + li {
    border-top: 1px solid var(--line);
  }

  a {
    gap: 16px;
    padding: 10px 20px;
    outline-offset: -2px;
  }

  a:hover {
    background: var(--hover);
  }

  .text {
    display: grid;
    flex: 1;
    min-width: 0;
  }

  strong {
    font-weight: 550;
  }

  time {
    width: 84px;
    text-align: right;
  }
</style>
