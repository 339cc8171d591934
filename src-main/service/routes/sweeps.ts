import type { Workspace } from '../workspace.ts';
import type { Handlers } from './route.ts';

export function sweepRoutes(_: Workspace) {
  return {} satisfies Partial<Handlers>;
}
