<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import type { TokenSearch } from '../../../../src-main/audit/api.ts';
  import type { Token } from '../../../../src-main/audit/vocabulary.ts';
  import { formatProbability } from '../../../../src-main/audit/wording/probability.ts';
  import Combobox from '../../../components/Combobox.svelte';
  import Field from '../../../components/Field.svelte';
  import Meter from '../../../components/Meter.svelte';
  import { likelihoodShade } from '../../../components/shade.ts';
  import TokenStrip from '../../../components/TokenStrip.svelte';
  import TokenText from '../../../components/TokenText.svelte';
  import { call } from '../../../service/client.ts';
  import { remote } from '../../../service/remote.svelte.ts';
  import { getChecks } from '../checks.svelte.ts';
  import { draft } from '../draft.svelte.ts';

  /** One token, or the several that the typed text splits into. */
  type Option = { token: Token } | { split: Token[] };

  const checks = getChecks();
  const { form } = $derived(draft);
  let text = $state('');

  const search = remote(
    () => (checks.details && text !== '' ? { model: form.model, text } : null),
    (body, signal) => call('POST api/draft/search', { body, signal }),
    80,
  );
  const chances = remote(
    () => {
      const ids = search.value?.matches.map(({ id }) => id);
      const isWanted = text === '' || (ids && ids.length > 0);
      return checks.preview && isWanted ? { ...checks.preview, length: 1, ids } : null;
    },
    (body, signal) => call('POST api/preview/chances', { body, signal }),
    250,
  );

  const chanceOf = $derived(new Map(chances.value?.map(({ id, probability }) => [id, probability])));

  function optionsOf({ matches, split }: TokenSearch): Option[] {
    const whole = split.length > 1 && !matches.some(({ match }) => match === 'exact') ? [{ split }] : [];
    return [...matches.map((token) => ({ token })), ...whole];
  }

  const options = $derived.by((): Option[] => {
    if (text !== '') return search.value ? optionsOf(search.value) : [];
    return chances.loading ? [] : (chances.value ?? []).map((token) => ({ token }));
  });

  const message = $derived.by(() => {
    if (!checks.details) return 'Choose a model first: each has its own tokens.';
    if (search.error) return search.error.message;
    if (chances.error) return `The chances are not available. ${chances.error.message}`;
    if (options.length > 0) return undefined;
    return text === ''
      ? 'Type to search the vocabulary.'
      : search.loading
        ? 'Searching…'
        : 'No token matches.';
  });

  function spelling({ text }: Token): string {
    const space = text.startsWith(' ') ? 'after a space' : 'no space before';
    return /\p{L}/u.test(text) ? space + (/^\s?\p{Lu}/u.test(text) ? ', capital' : '') : '';
  }

  function onpick(option: Option) {
    text = '';
    if ('token' in option) return draft.addTarget(option.token);
    if (form.kind !== 'sequence') Object.assign(form, { kind: 'sequence', targets: [] });
    for (const token of option.split) draft.addTarget(token);
  }
</script>

<Field
  label="Find a token"
  error={checks.errorAt('event')}
  hint="Models read pieces of words. ␣ is a space: “␣king”, “king” and “␣King” are three different tokens."
>
  {#snippet children(control)}
    <Combobox
      icon={Search}
      heading={text === '' ? 'Likeliest next tokens' : 'Matching tokens'}
      columnHeading="Chance as the next token"
      placeholder="Search the vocabulary"
      maxlength={1000}
      pending={search.loading}
      {options}
      {message}
      {onpick}
      bind:text
      {...control}
    >
      {#snippet option(item)}
        {#if 'split' in item}
          <TokenStrip label="Split" tokens={item.split} />
          <span class="end hint">Not one token. Use these {item.split.length} as a sequence</span>
        {:else}
          {@const chance = chanceOf.get(item.token.id)}
          <span class="token"><TokenText token={item.token} /></span>
          <span class="hint">{spelling(item.token)}</span>
          <span class="end hint">id {item.token.id}</span>
          <span class="meter"><Meter share={likelihoodShade(chance ?? 0)} /></span>
          <span class="chance">
            {chance === undefined ? '…' : chance === 0 ? 'cut off' : formatProbability(chance)}
          </span>
        {/if}
      {/snippet}
    </Combobox>
  {/snippet}
</Field>

<style>
  .end {
    flex: none;
    margin-left: auto;
  }

  .meter {
    flex: 0 0 64px;
  }

  .chance {
    flex: 0 0 62px;
    font-size: 12.5px;
    text-align: right;
  }
</style>
