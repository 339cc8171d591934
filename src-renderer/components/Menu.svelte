<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Button from './Button.svelte';
  import type { MenuItem } from './types.ts';

  let { label, items }: { label: string; items: MenuItem[] } = $props();
  const id = $props.id();
  const WIDTH = 228;
  const ITEM_HEIGHT = 30;

  let anchor: HTMLElement;
  let menu: HTMLElement;
  let open = $state(false);

  function onbeforetoggle({ newState }: ToggleEvent) {
    open = newState === 'open';
    const { top, bottom, right } = anchor.getBoundingClientRect();
    const height = items.length * ITEM_HEIGHT + 14;
    menu.style.left = `${right - WIDTH}px`;
    menu.style.top = `${bottom + height < innerHeight ? bottom + 4 : top - height}px`;
  }

  function onkeydown(event: KeyboardEvent) {
    event.stopPropagation();
    if (event.key === 'Tab') menu.hidePopover();
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    const buttons = [...menu.querySelectorAll('button')];
    const index = buttons.findIndex((button) => button === document.activeElement);
    buttons.at((index + (event.key === 'ArrowDown' ? 1 : -1)) % buttons.length)?.focus();
  }
</script>

<div class="row" bind:this={anchor}>
  <Button variant="ghost" icon={Ellipsis} {label} popovertarget={id} aria-haspopup="menu" />
</div>
<div
  {id}
  class="floating"
  style:width="{WIDTH}px"
  popover="auto"
  role="menu"
  tabindex="-1"
  aria-label={label}
  bind:this={menu}
  ontoggle={({ currentTarget }) => currentTarget.querySelector('button')?.focus()}
  {onbeforetoggle}
  {onkeydown}
>
  {#each open ? items : [] as item (item.label)}
    <button
      class={['row', { destructive: item.destructive }]}
      style:height="{ITEM_HEIGHT}px"
      role="menuitem"
      onclick={() => {
        const { run } = item;
        menu.hidePopover();
        run();
      }}
    >
      <item.icon size={15} />{item.label}
    </button>
  {/each}
</div>

<style>
  [popover] {
    inset: auto;
    margin: 0;
    padding: 4px;
  }

  button {
    width: 100%;
    padding: 0 8px;
    border-radius: var(--radius);
    outline-offset: -2px;
    font-size: 13px;
  }

  button:is(:hover, :focus-visible) {
    background: var(--hover);
  }

  button :global(svg) {
    opacity: 0.7;
  }

  .destructive {
    color: var(--danger);
  }
</style>
