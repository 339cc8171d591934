<script lang="ts">
  import type { AuditRecord } from '../../../src-main/audit/record.ts';

  let { record }: { record: AuditRecord } = $props();
</script>

<span hidden>{record.id}</span>
