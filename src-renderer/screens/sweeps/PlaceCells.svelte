<script lang="ts">
  import type { Place } from '../../../src-main/audit/sweep.ts';
  import type { Labels } from '../../../src-main/audit/sweep-record.ts';
  import { labelAt, varyingAxes } from '../../../src-main/audit/wording/sweep.ts';

  /** `href` makes the whole row a link. */
  let { labels, place, href }: { labels: Labels; place: Place; href?: string } = $props();
</script>

{#each varyingAxes(labels) as axis, index (axis)}
  {@const label = labelAt(labels, axis, place[axis])}
  <td class="clip" title={label}>
    {#if href && index === 0}<a class="opens" {href}>{label}</a>{:else}{label}{/if}
  </td>
{/each}
