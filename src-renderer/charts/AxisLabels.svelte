<script lang="ts">
  import { axisPosition, formatTick, type LogAxis } from '../../src-main/audit/wording/log-axis.ts';

  let { axis }: { axis: LogAxis } = $props();
</script>

<span class="labels" aria-hidden="true">
  {#each axis.ticks as tick (tick)}
    <span style:left="{axisPosition(axis, 10 ** tick) * 100}%">{formatTick(tick)}</span>
  {/each}
</span>

<style>
  .labels {
    position: relative;
    display: block;
    height: 18px;
    color: var(--text-faint);
    font-size: 11.5px;
    font-weight: 400;
    line-height: 18px;
  }

  .labels span {
    position: absolute;
    white-space: nowrap;
    translate: -50%;
  }
</style>
