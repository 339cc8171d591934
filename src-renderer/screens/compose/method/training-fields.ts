import { METHOD_DEFAULTS, type Method, type Training } from '../../../../src-main/audit/request.ts';
import type { Choice } from '../../../components/types.ts';
import { DEFAULT_TRAINING } from '../translate.ts';

/** The form keeps these two apart from the other settings. */
type Key = Exclude<keyof Training, 'adaptive' | 'modules'>;

export interface TrainingField {
  label: string;
  /** The methods that read it. */
  methods: Method[];
  /** The first is the default. */
  choices?: Choice<string>[];
  /** It takes words, and so a row of its own. */
  worded?: { placeholder: string; hint: string };
}

export const WITH_ADAPTER: Method[] = ['auto', 'iu'];
export const WITH_PENALTY: Method[] = [...WITH_ADAPTER];

const usedBy = (methods: Method[]) => (label: string) => ({ label, methods });
const adapter = usedBy(WITH_ADAPTER);
const penalty = usedBy(WITH_PENALTY);
const swarm = usedBy(['twisted-smc']);
const chain = usedBy(['mcmc-mbar']);

export const TRAINING_FIELDS: Record<Key, TrainingField> = {
  steps: penalty('Steps'),
  batch: penalty('Rollouts a step'),
  rank: adapter('LoRA rank'),
  alpha: adapter('LoRA alpha'),
  rate: penalty('Learning rate'),
  weightDecay: penalty('Weight decay'),
  clip: penalty('Gradient clip'),
  epsilon: penalty('AdamW ε'),
  beta1: penalty('AdamW β₁'),
  beta2: penalty('AdamW β₂'),
  lambda: penalty('First λ'),
  lambdaFloor: penalty('Lowest λ'),
  lambdaRate: penalty('Rate of λ'),
  essrTarget: penalty('ESSr target'),
  hitEssrTarget: penalty('ESSr target of hits'),
  hitRateSwitch: penalty('Switch at hit rate'),
  arithmetic: {
    ...penalty('Proposal’s arithmetic'),
    choices: [
      { value: '', label: 'The fastest' },
      { value: 'fp32', label: '32-bit floats' },
    ],
  },
  adapter: {
    ...adapter('Start from adapter'),
    worded: { placeholder: 'None', hint: 'A PEFT folder. Its rank, alpha and layers hold.' },
  },

  particles: swarm('Particles in a swarm'),
  lookAhead: swarm('Tokens looked ahead'),
  continuations: swarm('Continuations'),

  chains: chain('Chains'),
  moves: chain('Most moves a tilt'),
  tilts: chain('Tilts'),
  topTilt: chain('Highest tilt'),
  burnIn: chain('Burn-in share'),
  gelmanRubin: chain('Gelman-Rubin limit'),
};

export function defaultOf(key: string): string {
  const defaults: Record<string, unknown> = { ...METHOD_DEFAULTS, ...DEFAULT_TRAINING };
  return String(defaults[key] ?? 'Off');
}
