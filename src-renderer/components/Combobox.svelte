<script lang="ts" generics="Option">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { Snippet } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import type { Icon } from './types.ts';

  interface Props extends HTMLInputAttributes {
    text: string;
    icon: Icon;
    /** The name of the list. */
    heading: string;
    /** Beside the heading, over the options' last column. */
    columnHeading?: string;
    options: Option[];
    option: Snippet<[Option]>;
    /** Under the options. */
    message?: string;
    /** The options answer an earlier text, so Enter waits for the new ones. */
    pending?: boolean;
    onpick(option: Option): void;
    onleave?(): void;
  }

  let {
    text = $bindable(),
    icon: Glyph,
    heading,
    columnHeading,
    options,
    option,
    message,
    pending = false,
    onpick,
    onleave,
    ...rest
  }: Props = $props();

  const id = $props.id();
  let open = $state(false);
  let cursor = $state(0);
  let entered = $state(false);
  const active = $derived(Math.min(cursor, options.length - 1));
  const expanded = $derived(open && options.length > 0);

  const reveal = (list: HTMLElement) => list.scrollIntoView({ block: 'nearest' });

  function pick(index: number) {
    open = false;
    cursor = 0;
    if (index >= 0) onpick(options[index]);
  }

  $effect(() => {
    if (!entered || pending) return;
    entered = false;
    pick(active);
  });

  function onkeydown(event: KeyboardEvent) {
    if (event.isComposing || event.ctrlKey || event.metaKey) return;
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      const step = event.key === 'ArrowDown' ? 1 : -1;
      if (expanded) cursor = (active + step + options.length) % options.length;
      open = true;
      document.getElementById(`${id}-${cursor}`)?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter' && open) entered = true;
    else if (event.key === 'Escape' && open) open = false;
    else return;
    event.preventDefault();
  }
</script>

<div class="combobox">
  <Glyph size={15} />
  <input
    class="input mono"
    role="combobox"
    autocomplete="off"
    spellcheck="false"
    aria-autocomplete="list"
    aria-expanded={expanded}
    aria-controls={id}
    aria-activedescendant={expanded ? `${id}-${active}` : undefined}
    bind:value={text}
    onclick={() => (open = true)}
    oninput={() => ([open, cursor, entered] = [true, 0, false])}
    onblur={() => {
      open = entered = false;
      onleave?.();
    }}
    {onkeydown}
    {...rest}
  />
  <ChevronDown size={14} />
  {#if expanded || (open && message)}
    <!-- A press on the list must not take the focus from the input. -->
    <div class="popup floating" role="presentation" onmousedown={(event) => event.preventDefault()}>
      {#if expanded}
        <p class="row spread hint"><span>{heading}</span><span>{columnHeading}</span></p>
        <ul {id} role="listbox" aria-label={heading} aria-busy={pending} tabindex="-1" {@attach reveal}>
          {#each options as item, index (index)}
            <!-- svelte-ignore a11y_click_events_have_key_events -->
            <li
              id="{id}-{index}"
              role="option"
              aria-selected={index === active}
              onmousemove={() => (cursor = index)}
              onclick={() => pick(index)}
            >
              {@render option(item)}
            </li>
          {/each}
        </ul>
      {/if}
      {#if message}<p class="hint" role="status">{message}</p>{/if}
    </div>
  {/if}
</div>

<style>
  .combobox {
    position: relative;
    flex: 1;
    min-width: 0;
  }

  .combobox > :global(svg) {
    position: absolute;
    top: 8.5px;
    left: 10px;
    color: var(--text-faint);
    pointer-events: none;
  }

  .combobox > :global(svg:last-of-type) {
    inset: 9px 8px auto auto;
  }

  input {
    padding-inline: 32px 26px;
  }

  input::placeholder {
    font-size: 13.5px;
  }

  .popup {
    position: absolute;
    z-index: 5;
    inset: calc(100% + 6px) 0 auto;
    padding: 4px;
  }

  p {
    padding: 5px 8px;
  }

  ul {
    max-height: 264px;
    overflow-y: auto;
  }

  li {
    display: flex;
    align-items: center;
    gap: 10px;
    min-height: 32px;
    padding: 3px 8px;
    border-radius: var(--radius);
    cursor: pointer;
  }

  li[aria-selected='true'] {
    background: var(--accent-wash);
  }
</style>
