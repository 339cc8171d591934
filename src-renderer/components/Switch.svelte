<script lang="ts">
  let { label, hint, checked = $bindable() }: { label: string; hint?: string; checked: boolean } = $props();
  const id = $props.id();
</script>

<div>
  <input {id} type="checkbox" role="switch" aria-describedby={hint && `${id}-hint`} bind:checked />
  <label class="label" for={id}>{label}</label>
  {#if hint}<p class="hint" id="{id}-hint">{hint}</p>{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: auto 1fr;
    align-items: center;
    column-gap: 10px;
  }

  p {
    grid-column: 2;
  }

  label {
    justify-self: start;
    cursor: pointer;
  }

  input {
    width: 30px;
    height: 18px;
    padding: 2px;
    border-radius: 9px;
    appearance: none;
    background: light-dark(#8f94a2, #565a69);
    cursor: pointer;
  }

  input::before {
    display: block;
    width: 14px;
    height: 14px;
    border-radius: 50%;
    background: var(--on-accent);
    content: '';
    transition: translate 0.12s;
  }

  input:checked {
    background: var(--accent-fill);
  }

  input:checked::before {
    translate: 12px;
  }
</style>
