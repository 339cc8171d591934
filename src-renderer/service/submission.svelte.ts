import { messageOf } from './client.ts';

/** A task behind a button: it runs once at a time, and keeps its error for the form to show. */
export class Submission {
  busy = $state(false);
  error = $state<string>();
  readonly #task: () => Promise<unknown>;

  constructor(task: () => Promise<unknown>) {
    this.#task = task;
  }

  run = async (): Promise<void> => {
    if (this.busy) return;
    this.busy = true;
    this.error = undefined;
    try {
      await this.#task();
    } catch (error) {
      this.error = messageOf(error);
    } finally {
      this.busy = false;
    }
  };
}
