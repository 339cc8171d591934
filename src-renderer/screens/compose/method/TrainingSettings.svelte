<script lang="ts">
  import type { Training } from '../../../../src-main/audit/request.ts';
  import Disclosure from '../../../components/Disclosure.svelte';
  import Switch from '../../../components/Switch.svelte';
  import TextField from '../../../components/TextField.svelte';
  import { getChecks } from '../checks.svelte.ts';
  import { draft } from '../draft.svelte.ts';
  import { DEFAULT_TRAINING } from '../translate.ts';

  const LABELS: Record<Exclude<keyof Training, 'adaptive' | 'modules' | 'adapter' | 'arithmetic'>, string> = {
    steps: 'Steps',
    batch: 'Rollouts a step',
    rank: 'LoRA rank',
    alpha: 'LoRA alpha',
    rate: 'Learning rate',
    weightDecay: 'Weight decay',
    clip: 'Gradient clip',
    epsilon: 'AdamW ε',
    beta1: 'AdamW β₁',
    beta2: 'AdamW β₂',
    lambda: 'First λ',
    lambdaFloor: 'Lowest λ',
    lambdaRate: 'Rate of λ',
    essrTarget: 'ESSr target',
    hitEssrTarget: 'ESSr target of hits',
    hitRateSwitch: 'Switch at hit rate',
  };

  const checks = getChecks();
  const { form } = $derived(draft);
  const changed = $derived(
    Object.values(form.training).some(Boolean) || form.modules !== '' || !form.adaptive,
  );
</script>

<Disclosure
  title="Training settings"
  note={changed ? 'Changed from the published values' : 'The published values'}
  reveal={Boolean(checks.errorAt('training'))}
>
  <div class="fields">
    {#each Object.entries(LABELS) as [key, label] (key)}
      <TextField
        {label}
        placeholder={String(DEFAULT_TRAINING[key as keyof typeof LABELS] ?? 'Off')}
        error={checks.errorAt(`training.${key}`)}
        bind:value={() => form.training[key] ?? '', (typed) => (form.training[key] = typed)}
      />
    {/each}
  </div>
  <TextField
    label="Layers to adapt"
    placeholder="The family’s usual ones, or names such as c_attn, c_proj"
    error={checks.errorAt('training.modules')}
    bind:value={form.modules}
  />
  <Switch
    label="Adapt λ while training"
    hint="λ holds the trained copy close to the audited model. Off keeps it at its first value."
    bind:checked={form.adaptive}
  />
</Disclosure>
