<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Button from './Button.svelte';

  interface Props {
    title: string;
    description?: string;
    onclose(): void;
    onsubmit?(): void;
    /** Beside Cancel. */
    action?: Snippet;
    children: Snippet;
  }

  let { title, description, onclose, onsubmit, action, children }: Props = $props();
  const id = $props.id();

  function show(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    // A dialog that is removed, not closed, does not hand the focus back by itself.
    return () => queueMicrotask(() => opener instanceof HTMLElement && opener.focus());
  }
</script>

<dialog class="floating" aria-labelledby={id} {onclose} {@attach show}>
  <form
    class="stack"
    onsubmit={(event) => {
      event.preventDefault();
      onsubmit?.();
    }}
  >
    <div>
      <h2 {id}>{title}</h2>
      {#if description}<p class="hint">{description}</p>{/if}
    </div>
    {@render children()}
    {#if action}
      <div class="actions row">
        <Button onclick={onclose}>Cancel</Button>
        {@render action()}
      </div>
    {/if}
    <div class="close"><Button variant="ghost" size="small" icon={X} label="Close" onclick={onclose} /></div>
  </form>
</dialog>

<style>
  dialog {
    width: 520px;
    margin-top: 12vh;
    max-height: 82vh;
    padding: 20px 22px;
  }

  dialog::backdrop {
    background: #0a0b1073;
  }

  h2 {
    font-size: 16px;
  }

  .actions {
    justify-content: end;
    margin-top: 4px;
  }

  .close {
    position: absolute;
    top: 18px;
    right: 16px;
  }
</style>
