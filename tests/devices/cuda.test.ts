import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { gpuCandidates } from '../../src-main/inference/devices/candidates.ts';
import { CUDA_NEEDS, cudaGpus, cudaFault } from '../../src-main/inference/devices/cuda.ts';
import { providerOf } from '../../src-main/inference/runtime/device.ts';
import { RUNTIME_VERSION } from '../../src-main/inference/runtime/onnx-runtime.ts';
import { openDevice } from '../../src-main/worker/devices/open.ts';
import { refusal, scratch } from '../models/folders.ts';

vi.mock('node:fs', { spy: true });
afterEach(() => {
  vi.unstubAllEnvs();
  vi.mocked(existsSync).mockReset();
});

const LISTING = `0, GPU-aaaa-1, 580.65.06, 8192, NVIDIA GeForce RTX 3070
1, GPU-bbbb-2, 580.65.06, [N/A], NVIDIA A100, 80GB`;

/** Stand-ins for the system's programs, by what each prints. */
function havePrograms(outputs: Record<string, string>) {
  const folder = scratch();
  for (const [name, output] of Object.entries(outputs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\necho '${output}'\n`, { mode: 0o755 });
  }
  vi.stubEnv('PATH', folder);
  vi.stubEnv('CUDA_VISIBLE_DEVICES', undefined);
}

const haveProvider = (present: boolean) =>
  vi
    .mocked(existsSync)
    .mockImplementation((path) =>
      String(path).endsWith('providers_cuda.so')
        ? present
        : Boolean(statSync(path, { throwIfNoEntry: false })),
    );

test('the versions that are asked for were checked against this ONNX Runtime', () => {
  expect(CUDA_NEEDS.onnxruntime).toBe(RUNTIME_VERSION);
});

test('TF32 is off, and each device reaches its provider', () => {
  expect(process.env.NVIDIA_TF32_OVERRIDE).toBe('0');
  expect(['cpu', 'cuda:1', 'directml', 'webgpu'].map((provider) => providerOf({ provider }))).toEqual([
    { provider: 'CPU', providerOptions: {} },
    { provider: 'CUDA', providerOptions: { device_id: '1', use_tf32: '0' } },
    { provider: 'DML', providerOptions: {} },
    { provider: 'WebGPU', providerOptions: {} },
  ]);
});

describe.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'with stand-ins for the driver',
  () => {
    test('the cards are listed', async () => {
      havePrograms({ 'nvidia-smi': LISTING });
      expect(await cudaGpus()).toEqual([
        { device: 'cuda:0', name: 'NVIDIA GeForce RTX 3070', memoryBytes: 2 ** 33, driver: '580.65.06' },
        { device: 'cuda:1', name: 'NVIDIA A100, 80GB', memoryBytes: null, driver: '580.65.06' },
      ]);
    });

    test.each([
      ['1,0', ['A100', 'RTX']],
      ['GPU-bb', ['A100']],
      ['0,7,1', ['RTX']],
      ['MIG-cccc', ['MIG-cccc']],
      ['-1', []],
      ['', []],
    ])('CUDA_VISIBLE_DEVICES=%s numbers them afresh', async (visible, names) => {
      havePrograms({ 'nvidia-smi': LISTING });
      vi.stubEnv('CUDA_VISIBLE_DEVICES', visible);
      expect(await cudaGpus()).toMatchObject(
        names.map((name, i) => ({ device: `cuda:${i}`, name: expect.stringContaining(name) })),
      );
    });

    test.each([{}, { 'nvidia-smi': 'NVIDIA-SMI has failed.' }])(
      'there is no card with %o',
      async (programs) => {
        havePrograms(programs);
        expect(await refusal(() => openDevice('cuda'), 'device')).toMatch(/No NVIDIA card.*driver 580/);
      },
    );

    test('each card has its own generation and free memory', async () => {
      const cards = ['V100', 'B200', 'L4'].map((name, i) => `${i}, GPU-${i}, 580.1, 8192, ${name}`);
      // One answer serves both questions.
      const details = ['0, 7.0, 100', '1, 10.0, [N/A]', '2, 8.9, 1024'];
      havePrograms({ 'nvidia-smi': [...cards, ...details].join('\n'), ldd: '' });
      haveProvider(true);
      const [old, unlisted, sound] = await gpuCandidates();
      expect(old.fault.cause).toMatch(/capability 7\.0.*7\.5, 8\.x, 9\.0 and 12\.0/);
      expect([unlisted.fault, unlisted.likelyFault.cause]).toEqual([
        undefined,
        expect.stringContaining('10.0'),
      ]);
      expect(sound).toMatchObject({ fault: undefined, likelyFault: undefined, freeBytes: 2 ** 30 });
    });

    test('an old driver is named', async () => {
      expect((await cudaFault({ driver: '550.54' })).cause).toMatch(/550.54.*too old for CUDA 13/);
    });

    test("a missing provider comes with ONNX Runtime's own install step", async () => {
      haveProvider(false);
      const { command } = await cudaFault({ driver: '580.1' });
      vi.mocked(existsSync).mockReset();
      expect(/^'(.*)' '(.*)'$/.exec(command).slice(1).map(existsSync)).toEqual([true, true]);
    });

    test('missing libraries are named as the provider names them', async () => {
      haveProvider(true);
      havePrograms({
        ldd: 'libcublas.so.13 => not found\nlibc.so.6 => /lib/libc.so.6\nlibcudnn.so.9 => not found\nlibonnxruntime_providers_shared.so => not found',
      });
      expect((await cudaFault({ driver: '580.1' })).cause).toBe(
        'The system lacks libcublas.so.13 and libcudnn.so.9.',
      );
    });

    test('a card whose provider will not load is refused by name, and passed over by auto', async () => {
      havePrograms({ 'nvidia-smi': '0, GPU-a, 580.1, 8192, A card', ldd: '' });
      vi.stubEnv('CUDA_VISIBLE_DEVICES', 'GPU-a');
      vi.stubEnv('VK_DRIVER_FILES', 'swiftshader.json');
      haveProvider(true);
      expect(await refusal(() => openDevice('cuda'), 'device')).toMatch(
        /could not run the self-test.*cuDNN 9/,
      );
      expect(await openDevice('auto')).toMatchObject({
        provider: 'cpu',
        reasons: expect.arrayContaining([
          { code: 'faulty', device: 'cuda:0', cause: expect.stringContaining('could not run the self-test') },
        ]),
      });
    });
  },
);
