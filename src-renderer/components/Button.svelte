<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import Spinner from './Spinner.svelte';
  import type { Icon } from './types.ts';

  interface Props extends HTMLButtonAttributes {
    variant?: 'primary' | 'secondary' | 'ghost';
    size?: 'small' | 'medium' | 'large';
    icon?: Icon;
    /** The name of a button that shows only its icon. */
    label?: string;
    /** Ignores clicks like a disabled button, but keeps the focus. */
    busy?: boolean;
    children?: Snippet;
  }

  let {
    variant = 'secondary',
    size = 'medium',
    icon: Glyph,
    label,
    busy = false,
    onclick,
    children,
    ...rest
  }: Props = $props();
</script>

<button
  type="button"
  class={[variant, size, { square: !children }]}
  aria-label={label}
  title={label}
  aria-busy={busy}
  onclick={(event) => (busy ? event.preventDefault() : onclick?.(event))}
  {...rest}
>
  {#if busy}<Spinner />{:else if Glyph}<Glyph size={size === 'small' ? 14 : 15} />{/if}
  {@render children?.()}
</button>

<style>
  button {
    --height: var(--control-height);
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 7px;
    height: var(--height);
    padding: 0 12px;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-size: 13px;
    font-weight: 520;
    white-space: nowrap;
  }

  .small {
    --height: 26px;
    gap: 5px;
    padding: 0 8px;
    font-size: 12.5px;
  }

  .large {
    --height: 38px;
    padding: 0 16px;
    font-size: 13.5px;
  }

  .square {
    width: var(--height);
    padding: 0;
  }

  .primary {
    background-color: var(--accent-fill);
    box-shadow: var(--shadow-card);
    color: var(--on-accent);
  }

  .secondary {
    border-color: var(--line-strong);
    background-color: var(--raised);
    box-shadow: var(--shadow-card);
    color: var(--text);
  }

  .ghost {
    color: var(--text-soft);
  }

  button:enabled:hover {
    background-image: linear-gradient(var(--hover), var(--hover));
  }

  button:disabled {
    opacity: 0.5;
    cursor: default;
  }
</style>
