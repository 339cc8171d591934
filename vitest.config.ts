import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The tiny models gain nothing from a second thread, so the cores go to running files side by side.
    maxWorkers: '100%',
    env: { TAILGAUGE_THREADS: '1' },
  },
});
