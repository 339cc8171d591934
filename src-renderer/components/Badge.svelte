<script lang="ts">
  import type { Icon, Tone } from './types.ts';

  let { label, tone, icon: Glyph }: { label: string; tone: Tone; icon?: Icon } = $props();
</script>

<span data-tone={tone}>
  {#if Glyph}<Glyph size={13} />{/if}{label}
</span>

<style>
  span {
    display: inline-flex;
    align-items: center;
    gap: 5px;
    height: 22px;
    padding: 0 8px;
    border-radius: 11px;
    background: var(--tone-wash);
    color: var(--tone);
    font-size: 12px;
    font-weight: 550;
    white-space: nowrap;
  }
</style>
