/** A path copied from a file manager can come in quotes, and a model's page as an address. */
export function bareReference(text: string): string {
  return text
    .trim()
    .replace(/^"(.*)"$/, '$1')
    .replace(/^https:\/\/huggingface\.co\/([^/]+\/[^/]+)\/?$/, '$1');
}
