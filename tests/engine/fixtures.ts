import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { requestSchema } from '../../src-main/audit/request.ts';
import { poseQuestion } from '../../src-main/engine/question.ts';
import { openDevice } from '../../src-main/engine/runtime/device.ts';
import { LoadedModel } from '../../src-main/engine/runtime/loaded-model.ts';
import { compileEvent } from '../../src-main/events/compile.ts';
import { openModel } from '../../src-main/models/open.ts';
import { readFloat32, readHeader } from '../../src-main/models/safetensors.ts';

export const fixture = (...parts) => join(import.meta.dirname, '..', 'fixtures', ...parts);
export const readJson = (...parts) => JSON.parse(readFileSync(fixture(...parts), 'utf8'));
export const CLASSIFIER = readJson('classifier.json');

export function readTensors(file) {
  return Object.fromEntries([...readHeader(file)].map(([name, tensor]) => [name, readFloat32(tensor)]));
}

export async function load(name) {
  return new LoadedModel(await openModel({ folder: fixture(name), revision: null }), openDevice('cpu'));
}

export function tinyRequest(settings) {
  return requestSchema.parse({ model: 'tiny', prompt: 'Once upon', length: 5, seed: 1, ...settings });
}

export async function ask(loaded, settings) {
  const request = tinyRequest(settings);
  const event = compileEvent(request.event, loaded.model.vocabulary);
  return { request, event, question: await poseQuestion(loaded, request, event.automaton) };
}

/** The largest difference, over the largest expected value. */
export function relativeGap(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(Array.from(expected, (value, i) => value - actual[i])) / largest(expected);
}
