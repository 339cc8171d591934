import type { Workspace } from '../workspace.ts';
import type { Handlers } from './route.ts';

export function phraseRoutes(_: Workspace) {
  return {} satisfies Partial<Handlers>;
}
