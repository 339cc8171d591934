<script lang="ts">
  interface Props {
    /** From 0 to 1. */
    share: number;
    /** Makes it a progress bar. Without a name it only illustrates a number that stands beside it. */
    progressOf?: string;
  }

  let { share, progressOf }: Props = $props();
  const percent = $derived(Math.min(1, Math.max(0, share)) * 100);
  const semantics = $derived(
    progressOf && { role: 'progressbar', 'aria-label': progressOf, 'aria-valuenow': Math.round(percent) },
  );
</script>

<span class="track" {...semantics || {}}><span class="fill" style:width="{percent}%"></span></span>

<style>
  span {
    display: block;
    height: 5px;
    border-radius: 3px;
  }

  .track {
    overflow: hidden;
    background: color-mix(in srgb, var(--text) 10%, transparent);
  }

  .fill {
    background: var(--accent-fill);
  }
</style>
