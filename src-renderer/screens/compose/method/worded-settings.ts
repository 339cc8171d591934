// The form keeps every training setting as typed text. These are the ones that are not numbers.

export function typedSetting(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Undefined for an empty field, and for a setting that needs no reading of its own. */
export function wordedSetting(key: string, typed: string): unknown {
  if (typed === '') return undefined;
  if (key === 'surrogate') return eventIn(typed);
  return key === 'adapter' ? typed : undefined;
}

/** An event as an audit file writes it, or else a phrase. */
function eventIn(typed: string): unknown {
  if (!typed.trimStart().startsWith('{')) return { kind: 'phrase', text: typed };
  try {
    return JSON.parse(typed);
  } catch {
    // The service names the fault.
    return typed;
  }
}
