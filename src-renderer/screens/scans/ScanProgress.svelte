<script lang="ts">
  import Square from '@lucide/svelte/icons/square';
  import type { ScanRecord } from '../../../src-main/audit/scan.ts';
  import { formatDuration } from '../../../src-main/audit/wording/quantities.ts';
  import Button from '../../components/Button.svelte';
  import Meter from '../../components/Meter.svelte';
  import { call } from '../../service/client.ts';
  import { attempt } from '../../state/toasts.svelte.ts';

  let { scan }: { scan: ScanRecord } = $props();
  const { id, status, progress } = $derived(scan);

  let stopping = $state(false);

  const stop = () =>
    attempt(async () => {
      await call('POST api/scans/:id/stop', { id });
      stopping = true;
    });
</script>

<section class="card row" aria-label="Progress">
  <div class="stack tight">
    <strong aria-live="polite">
      {status === 'queued'
        ? 'Waiting for the work before it to end'
        : progress
          ? 'Scanning'
          : 'Loading the model'}
    </strong>
    {#if status === 'running'}<Meter progressOf="Scanning" share={progress?.fraction ?? 0} />{/if}
    <div class="row spread hint">
      <span>It carries on if you leave this page. Stopping keeps the figures so far.</span>
      {#if progress?.secondsLeft != null}
        <span>About {formatDuration(Math.max(1, Math.round(progress.secondsLeft)))} left</span>
      {/if}
    </div>
  </div>
  <Button icon={Square} busy={stopping} onclick={stop}>{stopping ? 'Stopping' : 'Stop'}</Button>
</section>

<style>
  section {
    gap: 24px;
  }

  .stack {
    flex: 1;
  }
</style>
