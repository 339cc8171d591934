<script lang="ts">
  import Square from '@lucide/svelte/icons/square';
  import type { AuditRecord } from '../../../src-main/audit/record.ts';
  import { PHASE_TERMS } from '../../../src-main/audit/wording/labels.ts';
  import { formatDuration } from '../../../src-main/audit/wording/quantities.ts';
  import Button from '../../components/Button.svelte';
  import Meter from '../../components/Meter.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { call } from '../../service/client.ts';
  import { attempt } from '../../state/toasts.svelte.ts';

  let { record }: { record: AuditRecord } = $props();
  const { id, progress } = $derived(record);

  const queued = $derived(record.status === 'queued');
  const phase = $derived(
    queued
      ? { label: 'Waiting', explanation: 'It starts when the audits before it have ended.' }
      : PHASE_TERMS[progress?.phase ?? 'loading'],
  );

  /** It lasts until the engine has finished its batch, when this card goes. */
  let stopping = $state(false);

  const stop = () =>
    attempt(async () => {
      await call('POST api/audits/:id/stop', { id });
      stopping = true;
    });
</script>

<section class="card" aria-label="Progress">
  <div class="stack">
    <div class="row">
      {#if !queued}<span class="row spinner"><Spinner size={15} /></span>{/if}
      <strong aria-live="polite">{phase.label}</strong>
      <span class="soft clip">{phase.explanation}</span>
    </div>
    {#if !queued}<Meter progressOf={phase.label} share={progress?.fraction ?? 0} />{/if}
    <div class="row spread hint">
      <span>It carries on if you leave or close this page. Stopping keeps the answer so far.</span>
      {#if progress?.secondsLeft != null}
        <span class="left">About {formatDuration(Math.max(1, Math.round(progress.secondsLeft)))} left</span>
      {/if}
    </div>
  </div>
  <Button icon={Square} busy={stopping} onclick={stop}>{stopping ? 'Stopping' : 'Stop'}</Button>
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: center;
    gap: 24px;
    padding-block: 14px;
    border-color: color-mix(in srgb, var(--accent) 45%, transparent);
  }

  .stack {
    gap: 8px;
  }

  strong,
  .left {
    flex: none;
  }

  .spinner {
    color: var(--accent);
  }

  .left {
    color: var(--text);
    font-variant-numeric: tabular-nums;
    font-weight: 500;
  }
</style>
