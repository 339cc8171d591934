import { stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { reportSchema } from '../audit/api.ts';
import { RequestError } from '../audit/errors.ts';
import { parseInput } from '../audit/parse.ts';
import { renderReport } from '../report/pdf.ts';
import { writeAtomically } from '../system/write.ts';
import { findAudit, withHistory } from './open-history.ts';
import { printNotice } from './terminal.ts';

export interface ReportOptions {
  output: string;
  paper?: string;
  auditor?: string;
  notes?: string;
}

export async function report(wanted: number[], { output, ...flags }: ReportOptions): Promise<void> {
  await checkOutput(output);
  const pdf = await withHistory((store) => {
    const { paper, auditor } = store.preferences();
    const { ids, ...options } = parseInput(
      reportSchema,
      { ids: [...new Set(wanted)], paper, auditor, ...flags },
      'report',
    );
    return renderReport(
      ids.map((id) => findAudit(store, id)),
      options,
    );
  });
  await writeAtomically(output, pdf);
  printNotice(`Wrote ${output}`);
}

async function checkOutput(output: string): Promise<void> {
  const refusal = (message: string) => new RequestError({ key: '--output', message });
  // A slip must not replace an audit file with a PDF.
  if (extname(output).toLowerCase() !== '.pdf')
    throw refusal(`A report is a PDF. End the name "${output}" in .pdf.`);
  const folder = await stat(dirname(output)).catch(() => undefined);
  if (!folder?.isDirectory())
    throw refusal(`There is no folder ${dirname(output)}. Make it, or choose another.`);
}
