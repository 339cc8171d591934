import { stringify } from 'csv-stringify/sync';

/** Null and undefined leave the cell empty. */
export type CsvCell = string | number | boolean | Date | null | undefined;

const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const NUMBER_OR_DATE = /^(?:[$€£(.]?\d[\d\s.,:/%e+)-]*|true|false)$/i;

/** A spreadsheet would run or convert some text, quoted or not. An apostrophe before it keeps it text. */
const asText = (text: string) => (FORMULA.test(text) || NUMBER_OR_DATE.test(text.trim()) ? `'${text}` : text);

/** The byte-order mark tells Excel that this is UTF-8. */
export function renderCsv(header: string[], rows: CsvCell[][]): string {
  return stringify([header, ...rows], {
    bom: true,
    record_delimiter: 'windows',
    quoted_string: true,
    cast: {
      string: asText,
      boolean: (value) => (value ? 'TRUE' : 'FALSE'),
      date: (date) => date.toISOString(),
    },
  });
}
