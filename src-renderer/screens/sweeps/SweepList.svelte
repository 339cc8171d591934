<script lang="ts">
  import Grid from '@lucide/svelte/icons/grid-3x3';
  import Plus from '@lucide/svelte/icons/plus';
  import type { SweepSummary } from '../../../src-main/audit/sweep-record.ts';
  import { describeSizes } from '../../../src-main/audit/wording/sweep.ts';
  import { sweepOutcome } from '../../../src-main/audit/wording/sweep-outcome.ts';
  import Button from '../../components/Button.svelte';
  import { formatMoment, formatRecent } from '../../components/dates.ts';
  import EmptyState from '../../components/EmptyState.svelte';
  import Page from '../../frame/Page.svelte';
  import { call } from '../../service/client.ts';
  import { links, router } from '../../state/router.svelte.ts';
  import { live } from '../../service/live.svelte.ts';
  import Loading from './Loading.svelte';
  import { OUTCOME_TONES } from './looks.ts';
  import SortableTable, { type Column } from './SortableTable.svelte';
  import SweepStatus from './SweepStatus.svelte';

  const COLUMNS: Column<SweepSummary>[] = [
    { name: 'Sweep', compare: (a, b) => a.title.localeCompare(b.title) },
    { name: 'Outcome', width: '230px' },
    { name: 'Status', width: '116px' },
    { name: 'Date', width: '92px', compare: (a, b) => b.id - a.id, descends: true },
  ];

  const answer = live(
    (signal) => call('GET api/sweeps', { signal }),
    (sweeps) => sweeps.some(({ status }) => status === 'running'),
  );
</script>

{#snippet newSweep()}
  <Button variant="primary" icon={Plus} onclick={() => router.go(links.to('sweeps', 'new'))}>
    New sweep
  </Button>
{/snippet}

<Page title="Sweeps">
  {#snippet actions()}{#if answer.value?.length}{@render newSweep()}{/if}{/snippet}

  {#if !answer.value}
    <Loading what="The sweeps" {answer} />
  {:else if answer.value.length === 0}
    <EmptyState
      icon={Grid}
      title="No sweeps yet"
      text="A sweep audits every combination of your models, prompts, events and decoding settings, and shows the worst first."
    >
      {@render newSweep()}
    </EmptyState>
  {:else}
    <div class="card stack">
      <SortableTable label="Sweeps" columns={COLUMNS} rows={answer.value} sortedBy="Date">
        {#snippet cells(sweep: SweepSummary)}
          {@const { label, tone } = sweepOutcome(sweep)}
          <td>
            <p class="clip"><a class="opens" href={links.to('sweeps', sweep.id)}>{sweep.title}</a></p>
            <p class="hint clip">#{sweep.id} · {describeSizes(sweep.sizes)}</p>
          </td>
          <td class="outcome" data-tone={OUTCOME_TONES[tone]}>{label}</td>
          <td><SweepStatus status={sweep.status} /></td>
          <td class="hint">
            <time datetime={sweep.createdAt} title={formatMoment(sweep.createdAt)}>
              {formatRecent(sweep.createdAt)}
            </time>
          </td>
        {/snippet}
      </SortableTable>
    </div>
  {/if}
</Page>

<style>
  .card {
    padding: 8px 12px;
  }

  .outcome {
    color: var(--tone);
    font-weight: 520;
  }
</style>
