import { keepDraft, keptDraft } from '../../../state/drafts.ts';
import { toasts } from '../../../state/toasts.svelte.ts';
import { readForm, type Form } from './form.ts';

/** The sweep being written. */
class SweepDraft {
  form = $state(readForm());

  /** Offers to bring back what the user had written. */
  replace(form: Form, message = 'Your earlier draft was replaced.'): void {
    const before = this.form;
    this.form = form;
    if (JSON.stringify(before) === JSON.stringify(readForm())) return;
    toasts.show({ message, action: { label: 'Undo', run: () => (this.form = before) } });
  }

  save(): void {
    keepDraft('sweepDraft', $state.snapshot(this.form));
  }

  restore(): void {
    this.form = readForm(keptDraft('sweepDraft'));
  }
}

export const sweepDraft = new SweepDraft();
