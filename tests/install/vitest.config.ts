import { defineConfig } from 'vitest/config';

// Real installs are slow and need the registry, so `npm test` leaves them to `npm run test:install`.
export default defineConfig({
  test: {
    include: ['tests/install/*.install.ts'],
    maxWorkers: 3,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
