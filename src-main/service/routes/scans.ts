import type { Workspace } from '../workspace.ts';
import type { Handlers } from './route.ts';

export function scanRoutes(_: Workspace) {
  return {} satisfies Partial<Handlers>;
}
