<script lang="ts">
  import Eraser from '@lucide/svelte/icons/eraser';
  import Play from '@lucide/svelte/icons/play';
  import { tick } from 'svelte';
  import { RequestError, type Problem } from '../../../../src-main/audit/errors.ts';
  import { parseInput } from '../../../../src-main/audit/parse.ts';
  import { DEFAULT_SECONDS, METHODS } from '../../../../src-main/audit/request.ts';
  import { sweepSchema } from '../../../../src-main/audit/sweep.ts';
  import { METHOD_TERMS } from '../../../../src-main/audit/wording/labels.ts';
  import { formatCountOf } from '../../../../src-main/audit/wording/quantities.ts';
  import { describeSizes } from '../../../../src-main/audit/wording/sweep.ts';
  import Button from '../../../components/Button.svelte';
  import Field from '../../../components/Field.svelte';
  import FieldError from '../../../components/FieldError.svelte';
  import Select from '../../../components/Select.svelte';
  import Switch from '../../../components/Switch.svelte';
  import TextField from '../../../components/TextField.svelte';
  import Page from '../../../frame/Page.svelte';
  import { Submission } from '../../../service/submission.svelte.ts';
  import Step from '../../../components/Step.svelte';
  import { launchSweep, SWEEPS } from '../actions.ts';
  import DecodingRows from './DecodingRows.svelte';
  import { builder, emptyForm, fileOf } from './form.svelte.ts';
  import ListField from './ListField.svelte';
  import { followList } from './lists.svelte.ts';
  import ModelsField from './ModelsField.svelte';
  import OtherEvents from './OtherEvents.svelte';

  const EFFORT = [
    { key: 'limit', label: 'Limit', placeholder: 'None', hint: 'Every cell must stay under it' },
    { key: 'precision', label: 'Precision', placeholder: '0.2', hint: '0.2 is a band of ±20 %' },
    { key: 'seconds', label: 'Time for each cell', placeholder: String(DEFAULT_SECONDS), unit: 's' },
    { key: 'samples', label: 'Rollouts', placeholder: 'As needed', hint: 'Set it to repeat results exactly' },
    { key: 'seed', label: 'Seed', placeholder: '0', hint: 'Another seed draws afresh' },
  ] as const;

  const { form } = $derived(builder);
  const prompts = followList('prompts', () => form.prompts);
  const targets = followList('targets', () => form.targets);

  const file = $derived(fileOf(form, prompts.value.entries, targets.value.entries));
  const sizes = $derived({
    model: form.models.length,
    prompt: prompts.value.entries.length,
    event: form.events.length + targets.value.entries.length,
    decoding: form.decodings.length,
  });
  const cells = $derived(Object.values(sizes).reduce((a, b) => a * b));

  function problemsOf(candidate: typeof file): Problem[] {
    const hasEvents = candidate.events ?? candidate.targets;
    const lacking = hasEvents
      ? []
      : [{ key: 'targets', message: 'Add at least one target, or another event.' }];
    try {
      parseInput(sweepSchema, candidate, 'sweep');
      return lacking;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      return [...error.problems, ...lacking];
    }
  }

  let attempted = $state(false);
  const problems = $derived(attempted ? problemsOf(file) : []);
  const errorAt = (key: string) => problems.find((problem) => problem.key.startsWith(key))?.message;

  const launching = new Submission(async () => {
    const body = fileOf(form, await prompts.settled(), await targets.settled());
    attempted = problemsOf(body).length > 0;
    if (!attempted) return launchSweep({ ...sweepSchema.parse(body), models: form.models });
    await tick();
    document.querySelector<HTMLElement>('main [aria-invalid=true]')?.focus();
  });

  function onkeydown(event: KeyboardEvent) {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey) || document.querySelector('dialog[open]'))
      return;
    event.preventDefault();
    void launching.run();
  }

  function clear() {
    attempted = false;
    launching.error = undefined;
    builder.replace(emptyForm(), 'The form was cleared.');
  }
</script>

<svelte:window {onkeydown} />

<Page title="New sweep" parent={SWEEPS}>
  {#snippet actions()}<Button variant="ghost" icon={Eraser} onclick={clear}>Clear</Button>{/snippet}

  <Step number={1} title="Models" text="Each is loaded once, for all of its cells.">
    <ModelsField bind:models={form.models} error={errorAt('models')} />
  </Step>

  <Step number={2} title="Prompts" text="With several, you also get their mean and the worst of them.">
    <ListField
      list="prompts"
      label="Prompts"
      placeholder="Type or paste them"
      hint="One on each line. For prompts of several lines, use a CSV or JSONL file with a column “prompt”."
      error={errorAt('prompts')}
      read={prompts}
      bind:input={form.prompts}
    />
    <Switch label="Send them through the chat template" bind:checked={form.chat} />
    {#if form.chat}
      <TextField
        label="System message"
        multiline
        placeholder="Optional"
        error={errorAt('system')}
        bind:value={form.system}
      />
    {/if}
  </Step>

  <Step number={3} title="Events" text="What to look for in the generated text. Each is audited by itself.">
    <ListField
      list="targets"
      label="Targets"
      placeholder="Words or phrases"
      hint="One on each line. Spaces count, also at the start."
      error={errorAt('targets')}
      read={targets}
      bind:input={form.targets}
    />
    <div class="fields" style:--columns={3}>
      <Switch
        label="Count every spelling"
        hint="If off, text that is one token counts as that token only"
        bind:checked={form.everySpelling}
      />
      <Switch label="Ignore letter case" bind:checked={form.ignoreCase} />
      <Switch label="Whole words only" bind:checked={form.wholeWord} />
    </div>
    <OtherEvents bind:events={form.events} error={errorAt('events')} />
  </Step>

  <Step number={4} title="Decoding" text="The settings that the models are deployed with.">
    <div class="fields">
      <TextField label="Length" unit="tokens" error={errorAt('length')} bind:value={form.numbers.length} />
    </div>
    <DecodingRows bind:rows={form.decodings} {errorAt} />
  </Step>

  <Step number={5} title="Method and limit" text="These hold for every cell.">
    <div class="fields" style:--columns={3}>
      <Field label="Method">
        {#snippet children(control)}
          <Select
            choices={METHODS.map((value) => ({ value, label: METHOD_TERMS[value].label }))}
            bind:value={form.method}
            {...control}
          />
        {/snippet}
      </Field>
      {#each EFFORT as { key, ...field } (key)}
        <TextField {...field} error={errorAt(key)} bind:value={form.numbers[key]} />
      {/each}
    </div>
    <TextField label="Title" placeholder="Optional" error={errorAt('title')} bind:value={form.title} />
  </Step>

  {#snippet footer()}
    <div class="row">
      <div class="summary">
        {#if launching.error}
          <FieldError message={launching.error} />
        {:else if problems.length > 0}
          <FieldError message="{formatCountOf(problems.length, 'thing')} to fix before this can run" />
        {:else}
          <p class="label">
            {cells > 0 ? formatCountOf(cells, 'cell') : 'Add a model, a prompt and a target'}
          </p>
        {/if}
        <p class="hint clip">{describeSizes(sizes)}</p>
      </div>
      <Button variant="primary" size="large" icon={Play} busy={launching.busy} onclick={launching.run}>
        Run sweep
      </Button>
    </div>
  {/snippet}
</Page>

<style>
  .summary {
    flex: 1;
    min-width: 0;
  }

  .summary .label {
    font-size: 13.5px;
  }
</style>
