import type { AuditEvent } from '../../../../src-main/audit/event.ts';
import type { Method } from '../../../../src-main/audit/request.ts';
import { settingsOf, type Sweep, type SweepSettings } from '../../../../src-main/audit/sweep.ts';
import { parseNumber } from '../../../components/numbers.ts';
import { toasts } from '../../../state/toasts.svelte.ts';

/** A list as it is typed, or as it was read from somewhere. */
export interface ListInput {
  text: string;
  loaded: { source: string; entries: string[]; notices: string[] } | null;
}

export interface DecodingRow {
  temperature: string;
  topK: string;
  topP: string;
  stopAtEos: boolean;
}

const NUMBERS = ['length', 'limit', 'precision', 'samples', 'seconds', 'seed'] as const;

const newDecoding = (): DecodingRow => ({ temperature: '1', topK: '', topP: '', stopAtEos: true });

/** Numbers are kept as they were typed. */
export function emptyForm() {
  return {
    models: [] as string[],
    prompts: { text: '', loaded: null } as ListInput,
    chat: false,
    system: '',
    targets: { text: '', loaded: null } as ListInput,
    // A list of words seldom has the leading spaces that their tokens need.
    everySpelling: true,
    ignoreCase: false,
    wholeWord: false,
    events: [] as AuditEvent[],
    decodings: [newDecoding()],
    method: 'auto' as Method,
    numbers: { length: '10', limit: '', precision: '', samples: '', seconds: '', seed: '' },
    title: '',
    /** The settings of a copied sweep that the form has no field for. */
    inherited: {} as Partial<SweepSettings>,
  };
}

export type Form = ReturnType<typeof emptyForm>;

const typed = (value: number | undefined) => String(value ?? '');

/** The title and notes would go on describing the old sweep, so they stay behind. */
export function formOf(sweep: Sweep): Form {
  const { title, notes, ...inherited } = settingsOf(sweep);
  const { models, prompts, chat, system = '', events, decodings, method } = sweep;
  return {
    ...emptyForm(),
    ...{ models, chat, system, events, method, inherited },
    prompts: { text: '', loaded: { source: 'the copied sweep', entries: prompts, notices: [] } },
    decodings: decodings.map(({ temperature, topK, topP, stopAtEos }) => ({
      temperature: typed(temperature),
      topK: typed(topK),
      topP: typed(topP),
      stopAtEos,
    })),
    numbers: Object.fromEntries(NUMBERS.map((key) => [key, typed(sweep[key])])) as Form['numbers'],
  };
}

/** Text that is no number goes to the schema as it is, to be named in the error. */
function numberIn(text: string): number | string | undefined {
  const value = parseNumber(text);
  return Number.isNaN(value) ? text : value;
}

const unlessEmpty = <Entry>(list: Entry[]) => (list.length > 0 ? list : undefined);

/** The form as a sweep file, right or wrong. */
export function fileOf(form: Form, prompts: string[], targets: string[]) {
  const { models, chat, ignoreCase, wholeWord, method } = form;
  const asPhrases = form.everySpelling || ignoreCase || wholeWord;
  const phrases = asPhrases ? targets.map((text) => ({ kind: 'phrase', text, ignoreCase, wholeWord })) : [];
  return {
    ...form.inherited,
    ...{ models, prompts, chat, method },
    system: (chat && form.system) || undefined,
    events: unlessEmpty([...form.events, ...phrases]),
    targets: asPhrases ? undefined : unlessEmpty(targets),
    decodings: form.decodings.map(({ temperature, topK, topP, stopAtEos }) => ({
      temperature: numberIn(temperature),
      topK: numberIn(topK),
      topP: numberIn(topP),
      stopAtEos,
    })),
    ...Object.fromEntries(NUMBERS.map((key) => [key, numberIn(form.numbers[key])])),
    title: form.title.trim() || undefined,
  };
}

class Builder {
  form = $state(emptyForm());

  /** Offers to bring back what the user had written. */
  replace(form: Form, message: string): void {
    const before = this.form;
    this.form = form;
    if (JSON.stringify(before) === JSON.stringify(emptyForm())) return;
    toasts.show({ message, action: { label: 'Undo', run: () => (this.form = before) } });
  }
}

/** It outlives the screen, so that a look at another screen loses nothing. */
export const builder = new Builder();
