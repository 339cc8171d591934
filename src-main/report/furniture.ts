import type { AuditRecord } from '../audit/record.ts';
import { auditTitle } from '../audit/wording/event.ts';
import { VERSION } from '../system/install.ts';
import { directionOf } from './layout/bidi.ts';
import type { Frame } from './layout/box.ts';
import { shorten } from './layout/paragraph.ts';
import { formatMoment } from './sections/opening.ts';
import { cautionsOf } from './standing.ts';
import { COLOUR, MARGIN, TEXT, TONE } from './theme.ts';

const HEADER_MIDDLE = 38;
const FOOTER_RISE = 34;
const BRAND = { ...TEXT.small, face: 'bold', colour: COLOUR.accent } as const;
const CAUTION = { ...TEXT.small, face: 'bold', colour: TONE.doubt.ink } as const;

/** Every page names its audit and any cause for doubt, since a page may be read on its own. */
export function drawHeader({ pen, width }: Frame, record: AuditRecord | null, opensPart: boolean): void {
  const left = MARGIN.side;
  const cautions = record ? cautionsOf(record).join(' · ') : '';
  pen.text(cautions, left + width, HEADER_MIDDLE, CAUTION, { align: 'right' });
  pen.rule(
    left,
    HEADER_MIDDLE + 10,
    width,
    opensPart ? { colour: COLOUR.accent, width: 1.2 } : { colour: COLOUR.rule },
  );
  if (opensPart) return pen.text('Tailgauge audit report', left, HEADER_MIDDLE, BRAND);
  if (!record) return pen.text('Overview of all audits', left, HEADER_MIDDLE, TEXT.small);

  const number = `Audit ${record.id}  ·  `;
  const taken = pen.measure(number, TEXT.small);
  const title = shorten(
    { pen, width: width - taken - pen.measure(cautions, CAUTION) - 16 },
    auditTitle(record),
    TEXT.small,
  );
  pen.text(number, left, HEADER_MIDDLE, TEXT.small);
  pen.text(title, left + taken, HEADER_MIDDLE, TEXT.small, { direction: directionOf(record.title ?? '') });
}

export function drawFooter({ pen, width }: Frame, page: number, pages: number, written: Date): void {
  const middle = pen.document.page.height - FOOTER_RISE;
  pen.text(
    `Written by Tailgauge ${VERSION} on ${formatMoment(written.toISOString())}`,
    MARGIN.side,
    middle,
    TEXT.tick,
  );
  pen.text(`Page ${page} of ${pages}`, MARGIN.side + width, middle, TEXT.tick, { align: 'right' });
}
