import { MediaQuery } from 'svelte/reactivity';
import { preferences } from './preferences.svelte.ts';

const systemIsDark = new MediaQuery('prefers-color-scheme: dark');
const choice = $derived(preferences.values.theme ?? 'system');
const shown = $derived(choice === 'system' ? (systemIsDark.current ? 'dark' : 'light') : choice);

export const theme = {
  get choice() {
    return choice;
  },
  set choice(theme) {
    preferences.set({ theme });
  },
  get shown() {
    return shown;
  },
};
