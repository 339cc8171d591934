import { test as base, expect } from '@playwright/test';
import { Service } from './service.ts';

/* eslint-disable no-empty-pattern -- Playwright requires the pattern. */
export const test = base.extend({
  sharedService: [
    async ({}, use) => {
      const service = new Service();
      await use(await service.start());
      await service.remove();
    },
    { scope: 'worker' },
  ],

  /** Shared between tests, which saves starting an engine for each. It is left idle, with an empty form. */
  async service({ sharedService: service }, use) {
    await service.call('PATCH', 'preferences', { draft: null, theme: 'system' });
    await use(service);
    for (const status of ['queued', 'running']) {
      const { audits } = await service.call('GET', `audits?status=${status}`);
      for (const { id } of audits) await service.call('POST', `audits/${id}/stop`);
    }
  },

  /** Makes services with an empty history, not yet started. */
  async newService({}, use) {
    const made: Service[] = [];
    await use((env) => made[made.push(new Service(env)) - 1]);
    for (const service of made) await service.remove();
  },

  /** Every test also fails on an uncaught error, a breach of the security policy or a request elsewhere. */
  async page({ page }, use) {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(String(error.stack)));
    page.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
    });
    page.on('request', (request) => {
      if (!/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url())) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export { expect };
