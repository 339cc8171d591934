import { buffer } from 'node:stream/consumers';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import PDFDocument from 'pdfkit';
import { RequestError } from '../audit/errors.ts';
import type { AuditRecord } from '../audit/record.ts';
import { auditTitle } from '../audit/wording/event.ts';
import { formatCountOf } from '../audit/wording/quantities.ts';
import { VERSION } from '../system/install.ts';
import { attachedAuditFile, auditFileName } from './audit-file.ts';
import { drawFooter, drawHeader } from './furniture.ts';
import { stack, type Box, type Frame } from './layout/box.ts';
import { paginate } from './layout/pages.ts';
import { Pen } from './layout/pen.ts';
import { decision } from './sections/decision.ts';
import { details } from './sections/details.ts';
import { signOffBlock, type SignOff } from './sections/opening.ts';
import { destinationOf } from './sections/summary-table.ts';
import { summary } from './sections/summary.ts';
import { MARGIN, PAPER, type Paper } from './theme.ts';

export interface ReportOptions extends SignOff {
  paper: Paper;
}

/** The pages of one audit, or of the summary. */
interface Part {
  record: AuditRecord | null;
  pages: Box[][];
}

/** The report on one audit, or on several with a summary in front. */
export async function renderReport(records: AuditRecord[], options: ReportOptions): Promise<Uint8Array> {
  if (records.length === 0)
    throw new RequestError({ key: 'ids', message: 'Choose at least one audit to report on.' });
  const distinct = [...new Map(records.map((record) => [record.id, record])).values()];
  const written = new Date();
  const document = openDocument(distinct, options, written);
  const bytes = buffer(document);
  const frame = { pen: new Pen(document), width: PAPER[options.paper].width - 2 * MARGIN.side };

  const parts = await layOut(frame, distinct, options);
  const total = parts.reduce((sum, { pages }) => sum + pages.length, 0);
  let number = 0;
  for (const { record, pages } of parts) {
    for (const [index, page] of pages.entries()) {
      document.addPage();
      if (index === 0) introduce(document, record, written);
      drawHeader(frame, record, index === 0);
      stack(page).draw?.(MARGIN.side, MARGIN.top);
      drawFooter(frame, ++number, total, written);
      // A long report must not hold up the service's other requests.
      await yieldTurn();
    }
  }
  document.end();
  return new Uint8Array(await bytes);
}

function openDocument(
  records: AuditRecord[],
  { paper, auditor }: ReportOptions,
  written: Date,
): PDFKit.PDFDocument {
  const title =
    records.length === 1 ? auditTitle(records[0]) : `Report on ${formatCountOf(records.length, 'audit')}`;
  return new PDFDocument({
    size: [PAPER[paper].width, PAPER[paper].height],
    margin: 0,
    autoFirstPage: false,
    // No default font: it would be one that is not embedded.
    font: '',
    pdfVersion: '1.7',
    lang: 'en-GB',
    displayTitle: true,
    info: {
      Title: title,
      Creator: `Tailgauge ${VERSION}`,
      CreationDate: written,
      ...(auditor && { Author: auditor }),
    },
  });
}

async function layOut(frame: Frame, records: AuditRecord[], options: ReportOptions): Promise<Part[]> {
  const height = PAPER[options.paper].height - MARGIN.top - MARGIN.bottom;
  if (records.length === 1) {
    const [record] = records;
    const boxes = [...decision(frame, record), ...signOffBlock(frame, options), ...details(frame, record)];
    return [{ record, pages: paginate(boxes, height) }];
  }

  const firstPages = new Map<AuditRecord, number>();
  const front = paginate(
    summary(frame, records, options, (record) => firstPages.get(record) ?? 0, height),
    height,
  );
  const parts: Part[] = [{ record: null, pages: front }];
  let next = front.length + 1;
  for (const record of records) {
    const pages = paginate([...decision(frame, record), ...details(frame, record)], height);
    parts.push({ record, pages });
    firstPages.set(record, next);
    next += pages.length;
    await yieldTurn();
  }
  return parts;
}

/** Gives the current page a bookmark and, if it opens an audit, a link target and the audit's file. */
function introduce(document: PDFKit.PDFDocument, record: AuditRecord | null, written: Date): void {
  document.outline.addItem(record ? `Audit ${record.id}: ${auditTitle(record)}` : 'Summary');
  if (!record) return;
  document.addNamedDestination(destinationOf(record));
  document.file(Buffer.from(attachedAuditFile(record)), {
    name: auditFileName(record),
    type: 'application/json',
    creationDate: written,
    modifiedDate: written,
  });
}
