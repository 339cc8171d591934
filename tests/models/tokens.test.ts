import { describe, expect, test } from 'vitest';
import { modelWith, open, plain, refusal } from './folders.ts';

const byId = (pieces: string[]) => Object.fromEntries(pieces.map((piece, id) => [piece, id]));
const vocab = byId(['a', 'b', 'Ġ', 'ab', 'Ġab', '<|endoftext|>', 'í', 'ķ', 'ľ', 'aíķ', 'ï»¿', 'ï¿½']);
const merges = ['a b', 'Ġ ab'];
const twoFiles = {
  'tokenizer.json': null,
  'tokenizer_config.json': null,
  'vocab.json': JSON.stringify(vocab),
  'merges.txt': '#version: 0.2\r\na b\r\nĠ ab\r\n',
};

describe('a byte-level tokenizer', () => {
  const withMerges = (list) => ({
    'tokenizer.json': { added_tokens: [], model: { vocab, merges: list } },
    'tokenizer_config.json': { eos_token: { content: '<|endoftext|>' } },
  });

  test.each([
    ['merges as strings', withMerges(merges)],
    ['merges as pairs', withMerges(merges.map((merge) => merge.split(' ')))],
    ['vocab.json and merges.txt alone', twoFiles],
  ])('loads from %s; a typed special token is that token, and no BOS is added', async (_, changes) => {
    const model = await open(modelWith(changes));
    expect(model.encodePrompt(plain('ab ab<|endoftext|>a'))).toEqual([3, 4, 5, 0]);
    expect(model.vocabulary.token(5).text).toBe('<|endoftext|>');
    expect([4, 5].map(model.vocabulary.isSpecial)).toEqual([false, true]);
  });

  test('keeps the tokens that a fine-tune added', async () => {
    const model = await open(
      modelWith({
        ...twoFiles,
        'added_tokens.json': '{"<|start|>": 12, "café": 13}',
        'special_tokens_map.json': '{"bos_token": "<|start|>"}',
        'tokenizer_config.json': '{"add_bos_token": true}',
      }),
    );
    expect(model.encodePrompt(plain('acafé'))).toEqual([12, 0, 13]);
    expect(model.vocabulary.decode([13])).toBe('café');
    expect([12, 13].map(model.vocabulary.isSpecial)).toEqual([true, false]);
  });

  test('loses no byte', async () => {
    const { vocabulary } = await open(modelWith(twoFiles));
    expect(vocabulary.encode('한')).toEqual([6, 7, 8]);
    expect([...vocabulary.bytes(9)]).toEqual([0x61, 0xed, 0x95]);
    expect(vocabulary.token(9).text).toBe('a\\xED\\x95');
    expect(vocabulary.decode([10, 9, 8])).toBe('\ufeffa한');
    expect(['\ufffd', '\ud800'].map(vocabulary.idsOf)).toEqual([[11], []]);
  });

  test('splits on white space as Unicode defines it', async () => {
    const pieces = byId(['a', 'Ġ', 'ï', '»', '¿', 'Ġï']);
    const model = await open(
      modelWith({ ...twoFiles, 'vocab.json': JSON.stringify(pieces), 'merges.txt': 'Ġ ï' }),
    );
    expect(model.vocabulary.encode(' \ufeffa')).toEqual([5, 3, 4, 0]);
  });

  test('is refused if its merges belong to another vocabulary', async () => {
    const folder = modelWith({ ...twoFiles, 'merges.txt': 'b a\n' });
    expect(await refusal(() => open(folder))).toMatch(/merges\.txt does not match vocab\.json at "b a"/);
  });
});

describe('a SentencePiece tokenizer', () => {
  const spaces = { type: 'Replace', pattern: { String: ' ' }, content: '▁' };
  const shared = {
    model: {
      vocab: byId(['<unk>', '<bos>', '<eos>', '▁', 'a', '▁a', '<0x0A>']),
      merges: ['▁ a'],
      byte_fallback: true,
    },
    decoder: { type: 'Metaspace' },
    post_processor: {
      type: 'TemplateProcessing',
      single: [
        { SpecialToken: { id: '<bos>' } },
        { Sequence: { id: 'A' } },
        { SpecialToken: { id: '<eos>' } },
      ],
    },
  };

  test.each([
    {
      normalizer: { type: 'Sequence', normalizers: [{ type: 'Prepend', prepend: '▁' }, spaces] },
      pre_tokenizer: null,
    },
    { pre_tokenizer: { type: 'Metaspace', prepend_scheme: 'first' } },
  ])('puts a space and BOS before a prompt only, and no EOS after it (%#)', async (pipeline) => {
    const model = await open(modelWith({ 'tokenizer.json': { ...shared, ...pipeline } }));
    expect(model.encodePrompt(plain('a\n'))).toEqual([1, 5, 6]);
    expect(model.vocabulary.encode('a a')).toEqual([4, 5]);
    expect(model.vocabulary.decode([5, 6])).toBe(' a\n');
  });
});

describe('a prompt', () => {
  test('that is empty starts from BOS, or is refused if there is none', async () => {
    expect((await open(modelWith())).encodePrompt(plain(''))).toEqual([1]);
    const model = await open(
      modelWith({
        'generation_config.json': null,
        'config.json': { bos_token_id: null },
        'tokenizer_config.json': { bos_token: null },
      }),
    );
    expect(await refusal(() => model.encodePrompt(plain('')), 'prompt')).toMatch(/0 tokens.*no start token/);
  });

  test('is refused if it holds a token that the model has no row for', async () => {
    const model = await open(modelWith({ 'config.json': { vocab_size: 31 } }));
    expect(await refusal(() => model.encodePrompt(plain('Once upon')), 'prompt')).toMatch(
      /token 31.*only 31/,
    );
  });
});

describe('chat', () => {
  const template = '{{ bos_token }}{% for m in messages %}\r\n{{ m.content }}{{ eos_token }}{% endfor %}\r\n';
  const request = { prompt: ' king', chat: true, system: ' old' };
  const withTemplate = (source: string) => open(modelWith({ 'chat_template.jinja': source }));

  test.each([
    ['the config', { 'tokenizer_config.json': { chat_template: template } }],
    [
      'its own file, which wins',
      { 'tokenizer_config.json': { chat_template: '.' }, 'chat_template.jinja': template },
    ],
    [
      'a list of named ones',
      {
        'tokenizer_config.json': {
          chat_template: [
            { name: 'tool_use', template: '.' },
            { name: 'default', template },
          ],
        },
      },
    ],
  ])('takes the template from %s', async (_, changes) => {
    const model = await open(modelWith(changes));
    expect(model.hasChatTemplate).toBe(true);
    expect(model.encodePrompt(request)).toEqual([1, 17, 2, 5, 2]);
  });

  test('lets a template leave out a system message that is empty', async () => {
    const model = await withTemplate('{{ messages[-1].content }}');
    expect(model.encodePrompt({ ...request, system: '' })).toEqual([5]);
  });

  test('never drops a system message in silence', async () => {
    const model = await withTemplate('{{ messages[-1].content }}');
    expect(await refusal(() => model.encodePrompt(request), 'system')).toMatch(
      /no system role.*leaves the message out/,
    );
    expect(await refusal(() => model.encodePrompt({ ...request, chat: false }), 'system')).toMatch(
      /Turn chat on/,
    );
  });

  test('never drops the prompt in silence', async () => {
    const model = await withTemplate('{{ bos_token }}{% for part in messages[0].parts or [] %}.{% endfor %}');
    expect(await refusal(() => model.encodePrompt({ prompt: ' king', chat: true }))).toMatch(
      /leaves the prompt out/,
    );
  });

  test('counts as Python does', async () => {
    const model = await withTemplate(
      '{% for i in range(2) + range(5, 0, -2) + range(3, 1) %}{{ messages[0].content }}{% endfor %}',
    );
    expect(model.encodePrompt({ prompt: ' king', chat: true })).toEqual([5, 5, 5, 5, 5]);
  });

  test.each([
    ['{{ range(1000000000000) }}', /range of more than 100000/],
    ['{% for i in range(99999) %}{% for j in range(99999) %}{% endfor %}{% endfor %}', /timed out/],
  ])('stops a template that would not end (%#)', async (source, cause) => {
    const model = await withTemplate(source);
    expect(await refusal(() => model.encodePrompt({ prompt: ' king', chat: true }))).toMatch(cause);
  });

  test('is refused without a template, or with a broken one', async () => {
    const [none, broken] = [await open(modelWith()), await withTemplate('{% for %}')];
    expect(await refusal(() => none.encodePrompt(request), 'chat')).toMatch(/no chat template/);
    expect(await refusal(() => broken.encodePrompt(request))).toMatch(/chat template failed/);
  });
});
