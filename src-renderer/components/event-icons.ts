import Ampersand from '@lucide/svelte/icons/ampersand';
import Gauge from '@lucide/svelte/icons/gauge';
import ListOrdered from '@lucide/svelte/icons/list-ordered';
import Split from '@lucide/svelte/icons/split';
import Type from '@lucide/svelte/icons/type';
import type { AuditEvent } from '../../src-main/audit/event.ts';
import type { Icon } from './types.ts';

export const EVENT_ICONS: Record<AuditEvent['kind'], Icon> = {
  token: Type,
  any: Split,
  all: Ampersand,
  sequence: ListOrdered,
  classifier: Gauge,
};
