import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'electron-vite';
import { resolve } from 'node:path';

export default defineConfig({
  main: {
    build: { rolldownOptions: { input: { main: resolve('src-main/desktop/main.ts') } } },
  },
  preload: {
    build: {
      rolldownOptions: {
        input: { preload: resolve('src-main/desktop/preload.ts') },
        // A sandboxed preload cannot be an ES module.
        output: { format: 'cjs' },
      },
    },
  },
  renderer: {
    root: resolve('src-renderer'),
    plugins: [svelte()],
    build: {
      outDir: resolve('out/renderer'),
      emptyOutDir: true,
      minify: true,
      // The page comes from this machine, so one large script costs nothing.
      chunkSizeWarningLimit: 2000,
      // The content security policy allows no data: addresses.
      assetsInlineLimit: 0,
      rolldownOptions: { input: resolve('src-renderer/index.html'), checks: { bundlerTimings: false } },
    },
  },
});
