<script lang="ts" module>
  import {
    BarController,
    BarElement,
    Chart,
    Filler,
    LinearScale,
    LineController,
    LineElement,
    LogarithmicScale,
    PointElement,
    Tooltip,
    type Point,
  } from 'chart.js';

  Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
  Chart.register(LinearScale, LogarithmicScale, Filler, Tooltip);
  Object.assign(Chart.defaults.font, { family: "'Inter Variable', Signs, sans-serif", size: 11.5 });
</script>

<script lang="ts">
  import { theme } from '../state/theme.svelte.ts';
  import { readPalette } from './palette.ts';
  import type { Config, Drawing } from './plot.ts';

  /** `label` says in words what the picture shows. */
  let { drawing, label, height = 190 }: { drawing: Drawing; label: string; height?: number } = $props();

  function draw(canvas: HTMLCanvasElement) {
    let chart: Chart<Config['type'], Point[]> | undefined;
    const palette = $derived(theme.shown && readPalette(canvas));

    $effect(() => {
      const config = drawing(palette);
      if (chart) Object.assign(chart, { data: config.data, options: config.options }).update();
      else chart = new Chart(canvas, config);
    });
    void document.fonts.ready.then(() => chart?.canvas && chart.update());
    return () => chart?.destroy();
  }
</script>

<div role="img" aria-label={label} style:height="{height}px"><canvas {@attach draw}></canvas></div>

<style>
  div {
    position: relative;
    min-width: 0;
  }
</style>
