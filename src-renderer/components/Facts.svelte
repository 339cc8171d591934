<script lang="ts">
  interface Fact {
    label: string;
    value: string;
    explanation?: string;
    /** A digest or a path, which is read character by character. */
    code?: boolean;
  }

  /** A fact that does not apply is null. */
  let { facts }: { facts: (Fact | null)[] } = $props();
</script>

<dl>
  {#each facts.filter((fact) => fact !== null) as { label, value, explanation, code } (label)}
    <div>
      <dt class="soft">{label}</dt>
      <dd class={['value', { code }]}>{value}</dd>
      {#if explanation}<dd class="hint">{explanation}</dd>{/if}
    </div>
  {/each}
</dl>

<style>
  div {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    column-gap: 24px;
    padding: 8px 0;
    border-top: 1px solid var(--line);
    font-size: 13px;
  }

  div:last-child {
    padding-bottom: 0;
  }

  .value {
    font-weight: 500;
    overflow-wrap: anywhere;
    text-align: right;
  }

  .code {
    font: 400 12px/20px var(--mono);
    user-select: all;
  }

  .hint {
    grid-column: 1 / -1;
    font-size: 12px;
  }
</style>
