import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../src-main/system/json.ts';
import { refusal } from '../models/folders.ts';

test.each([
  ['a missing comma', '{\n"a": 1\n"b": 2}', /line 3, column 1\. Put a comma/],
  ['a comma too many', '{\r\n"a": 1,\r\n}', /line 3.*Remove any comma/],
  ['curly quotes', '{\n“a”: 1}', /at ““a”” on line 2.*straight double quotes/],
  ['a comment', '{\n\n// note\n}', /line 3.*no comments/],
  ['a Windows path', '{"a": "C:\\models"}', /line 1.*backslash/],
  ['a cut-off file', '{"a": [1', /closing \]/],
  ['a repeated key', '{"limit": 1,\n"limit": 2}', /"limit" is repeated on line 2/],
  ['an empty file', ' \n', /empty/],
  ['deep nesting', '['.repeat(100_000), /nested more than 32/],
  ['endless values', `[${'0,'.repeat(500_000)}0]`, /limit of 400000 values/],
])('explains %s', async (_name, text, message) => {
  expect(await refusal(() => parseJson(text, 'a.json'), 'a.json')).toMatch(message);
});

test('reads what JSON.parse reads', async () => {
  const agrees = (text: string) => void expect(parseJson(text, 'a')).toEqual(JSON.parse(text));
  await fc.assert(fc.property(fc.json({ maxDepth: 5, stringUnit: 'binary' }), agrees), {
    seed: 1,
    numRuns: 200,
  });
  agrees('{"a": {"a": "\u2028"}, "b": [{"a": 1}, {"a": 2}]}');
});
