<script lang="ts">
  import Field from '../../../components/Field.svelte';
  import { parseNumber } from '../../../components/numbers.ts';

  /** Rare events live close to 1, so the slider steps through nines. */
  const STOPS = [0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999, 0.99999, 0.999999];

  let { value = $bindable(), error }: { value: string; error?: string } = $props();

  const stop = $derived.by(() => {
    const threshold = parseNumber(value) ?? 0;
    return Math.max(
      0,
      STOPS.findLastIndex((at) => at <= threshold),
    );
  });
</script>

<Field label="Threshold" hint="The higher it is, the rarer the event." {error}>
  {#snippet children(control)}
    <div>
      <input
        type="range"
        max={STOPS.length - 1}
        aria-label="Threshold, in steps"
        aria-valuetext={value}
        bind:value={() => stop, (index) => (value = String(STOPS[index]))}
      />
      <input class="input" autocomplete="off" bind:value {...control} />
    </div>
  {/snippet}
</Field>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 96px;
    gap: 12px;
  }
</style>
