<script lang="ts">
  import Grid from '@lucide/svelte/icons/grid-3x3';
  import Button from '../../components/Button.svelte';
  import EmptyState from '../../components/EmptyState.svelte';
  import LoadFailure from '../../components/LoadFailure.svelte';
  import Skeleton from '../../components/Skeleton.svelte';
  import type { Remote } from '../../service/remote.svelte.ts';
  import { router } from '../../state/router.svelte.ts';
  import { SWEEPS } from './actions.ts';

  /** What stands in for an answer that is on its way, or that will not come. */
  let { what, answer }: { what: string; answer: Remote<unknown> } = $props();
  const { error } = $derived(answer);
</script>

{#if error?.status === 404 || error?.status === 400}
  <EmptyState icon={Grid} title="{what} cannot be shown" text={error.message}>
    <Button onclick={() => router.go(SWEEPS.href)}>See all sweeps</Button>
  </EmptyState>
{:else if error}
  <LoadFailure {what} message={error.message} retry={answer.reload} />
{:else}
  <div class="card stack" aria-busy="true">
    <Skeleton width="30%" /><Skeleton width="55%" height={28} /><Skeleton width="80%" />
  </div>
{/if}
