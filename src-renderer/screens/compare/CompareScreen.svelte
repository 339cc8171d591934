<script lang="ts">
  import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
  import FileDown from '@lucide/svelte/icons/file-down';
  import GitCompareArrows from '@lucide/svelte/icons/git-compare-arrows';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import LoadFailure from '../../components/LoadFailure.svelte';
  import Skeleton from '../../components/Skeleton.svelte';
  import PdfDialog from '../../dialogs/PdfDialog.svelte';
  import Page from '../../frame/Page.svelte';
  import { onChange } from '../../service/changes.svelte.ts';
  import { call } from '../../service/client.ts';
  import { remote } from '../../service/remote.svelte.ts';
  import { links, router } from '../../state/router.svelte.ts';
  import AuditPicker from './AuditPicker.svelte';
  import BothAudits from './BothAudits.svelte';
  import Differences from './Differences.svelte';
  import RatioAnswer from './RatioAnswer.svelte';

  let { path }: { path: string[] } = $props();

  /** 0 stands for an audit that has not been chosen. */
  const [first, second] = $derived([0, 1].map((at) => (/^\d{1,15}$/.test(path[at]) ? Number(path[at]) : 0)));
  const show = (...ids: number[]) => router.go(links.to('compare', ...ids));

  const comparison = remote(
    () => (first && second ? { first, second } : null),
    (query, signal) => call('GET api/comparison', { query, signal }),
  );
  $effect(() =>
    onChange((change) => {
      const changed = change.type === 'audit' ? change.audit.id : change.type === 'deleted' && change.id;
      if (change.type === 'ready' || changed === first || changed === second) comparison.reload();
    }),
  );

  let exporting = $state(false);
</script>

<Page title="Compare audits" parent={{ label: 'History', href: links.history }}>
  {#snippet actions()}
    <Button variant="primary" icon={FileDown} disabled={!comparison.value} onclick={() => (exporting = true)}>
      Export report
    </Button>
  {/snippet}

  <div class="pickers">
    <AuditPicker label="First audit" chosen={first} other={second} onpick={(id) => show(id, second)} />
    <Button icon={ArrowLeftRight} label="Swap the two" onclick={() => show(second, first)} />
    <AuditPicker label="Second audit" chosen={second} other={first} onpick={(id) => show(first, id)} />
  </div>

  {#if comparison.value}
    <RatioAnswer comparison={comparison.value} />
    <BothAudits comparison={comparison.value} />
    <Differences differences={comparison.value.differences} />
  {:else if comparison.error}
    <LoadFailure what="The comparison" message={comparison.error.message} retry={comparison.reload} />
  {:else if comparison.loading}
    <Skeleton height={220} />
    <Skeleton height={180} />
  {:else}
    <EmptyState
      icon={GitCompareArrows}
      title={first || second ? 'Choose the other audit' : 'Choose two audits'}
      text="Put the audit from before a change first, and the one from after it second, to see whether the event became likelier or rarer."
    />
  {/if}
</Page>

{#if exporting}
  <PdfDialog
    description="The comparison as a PDF, followed by both audits in full."
    fileName="tailgauge-comparison-{first}-{second}.pdf"
    write={(options) => call('POST api/comparison/report', { body: { first, second, ...options } })}
    onclose={() => (exporting = false)}
  />
{/if}

<style>
  .pickers {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto minmax(0, 1fr);
    align-items: end;
    gap: 10px;
  }
</style>
