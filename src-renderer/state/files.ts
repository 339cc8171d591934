import { toasts } from './toasts.svelte.ts';

/** Saves through the native dialog, or as a download in a browser. False if the user cancelled. */
export async function saveFile(name: string, bytes: Uint8Array): Promise<boolean> {
  if (window.tailgauge) {
    const path = await window.tailgauge.saveFile(name, bytes);
    if (path !== null) toasts.show({ message: `Saved to ${path}` });
    return path !== null;
  }
  const href = URL.createObjectURL(new Blob([bytes.slice()]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return true;
}

/** The file that the user picks, or null if they cancel. */
export function chooseFile(accept: string): Promise<File | null> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', accept });
    input.onchange = input.oncancel = () => resolve(input.files?.item(0) ?? null);
    input.click();
  });
}
