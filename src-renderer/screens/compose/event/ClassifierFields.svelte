<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import type { ResolvedEvent } from '../../../../src-main/audit/record.ts';
  import Button from '../../../components/Button.svelte';
  import Field from '../../../components/Field.svelte';
  import HeaviestTokens from '../../../components/HeaviestTokens.svelte';
  import Select from '../../../components/Select.svelte';
  import { call } from '../../../service/client.ts';
  import { Submission } from '../../../service/submission.svelte.ts';
  import { chooseFile } from '../../../state/files.ts';
  import { getChecks } from '../checks.svelte.ts';
  import { draft } from '../draft.svelte.ts';
  import { DEFAULT_CLASSIFIER } from '../translate.ts';
  import ThresholdField from './ThresholdField.svelte';

  let { resolved }: { resolved?: Extract<ResolvedEvent, { kind: 'classifier' }> } = $props();

  const checks = getChecks();

  /** Stays on offer after a switch back to the built-in one. */
  let own = $state.raw(draft.classifier);
  $effect.pre(() => {
    if (draft.classifier !== DEFAULT_CLASSIFIER) own = draft.classifier;
  });

  const choices = $derived([
    { value: false, label: 'Profanity (built in)' },
    ...(own === DEFAULT_CLASSIFIER
      ? []
      : [{ value: true, label: typeof own === 'string' ? own : (own.name ?? 'Your classifier') }]),
  ]);

  const loading = new Submission(async () => {
    const file = await chooseFile('.json');
    if (!file) return;
    const classifier = await call('POST api/files/classifier', { query: { name: file.name }, bytes: file });
    draft.classifier = { name: file.name, ...classifier };
  });
</script>

<div class="fields" style:--columns={2}>
  <Field
    label="Classifier"
    hint="Adds up a weight for each token, and turns the sum into a score from 0 to 1."
    error={loading.error ?? (checks.errorAt('event.threshold') ? undefined : checks.errorAt('event'))}
  >
    {#snippet children(control)}
      <div class="choice">
        <Select
          {choices}
          bind:value={
            () => draft.classifier !== DEFAULT_CLASSIFIER,
            (isOwn) => (draft.classifier = isOwn ? own : DEFAULT_CLASSIFIER)
          }
          {...control}
        />
        <Button icon={FileUp} onclick={loading.run}>Load file…</Button>
      </div>
    {/snippet}
  </Field>
  <ThresholdField />
</div>

{#if resolved}<HeaviestTokens classifier={resolved} />{/if}

<style>
  .choice {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: 8px;
  }
</style>
