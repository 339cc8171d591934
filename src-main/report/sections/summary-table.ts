import type { AuditRecord } from '../../audit/record.ts';
import { auditTitle } from '../../audit/wording/event.ts';
import { headline } from '../../audit/wording/headline.ts';
import { formatBand, formatLimit } from '../../audit/wording/probability.ts';
import { formatPercent } from '../../audit/wording/quantities.ts';
import { visibleLine } from '../../audit/wording/tokens.ts';
import { divider } from '../layout/blocks.ts';
import { beside, stack, type Box, type Frame } from '../layout/box.ts';
import { paragraph } from '../layout/paragraph.ts';
import { reliabilityOf, statusOf, verdictOf, type Standing } from '../standing.ts';
import { COLOUR, TEXT } from '../theme.ts';

/** The page on which an audit starts. It is only known once everything is laid out. */
export type PageOf = (record: AuditRecord) => number;

interface Column {
  name: string;
  /** In points. The column without one takes what is left. */
  width?: number;
  cell(frame: Frame, record: AuditRecord): Box[];
}

const MAIN = { ...TEXT.small, size: 8.5, colour: COLOUR.ink };
const MINOR = { ...TEXT.tick, leading: 10.5 };
const PADDING = 8;
const PAGE_WIDTH = 24;

const toned = (frame: Frame, { label, tone }: Standing) =>
  paragraph(frame, label, { ...MAIN, colour: tone.ink });

const COLUMNS: Column[] = [
  {
    name: 'No.',
    width: 28,
    cell: (frame, { id }) => paragraph(frame, String(id), { ...MAIN, colour: COLOUR.muted }),
  },
  {
    name: 'Audit and model',
    cell: (frame, record) => [
      ...paragraph(frame, auditTitle(record), MAIN, { foreign: Boolean(record.title), mostLines: 2 }),
      ...paragraph(frame, endOf(record.request.model), MINOR, { mostLines: 2 }),
    ],
  },
  { name: 'Probability and band', width: 136, cell: probabilityCell },
  {
    name: 'Verdict',
    width: 76,
    cell: (frame, record) => {
      const { limit } = record.request;
      const against = limit === undefined ? 'No limit set' : `Limit ${formatLimit(limit, 'typeset')}`;
      return [...toned(frame, verdictOf(record)), ...paragraph(frame, against, MINOR)];
    },
  },
  {
    name: 'Reliability',
    width: 66,
    cell: (frame, record) => {
      const { label, tone } = statusOf(record);
      const status =
        record.status === 'done' ? [] : paragraph(frame, label, { ...MINOR, face: 'bold', colour: tone.ink });
      return [...toned(frame, reliabilityOf(record)), ...status];
    },
  },
];

/** It is the end of a folder's path that tells one model from another. */
function endOf(model: string): string {
  const characters = [...visibleLine(model)];
  return characters.length > 50 ? `…${characters.slice(-49).join('')}` : characters.join('');
}

function probabilityCell(frame: Frame, { result, request }: AuditRecord): Box[] {
  const { kind, value } = headline(result, request.confidence, 'typeset');
  const level = formatPercent(request.confidence);
  const figure = paragraph(frame, value, { ...MAIN, face: 'bold' });
  if (kind === 'bound') return [...figure, ...paragraph(frame, `${level} upper bound`, MINOR)];
  if (kind !== 'estimate' || !result) return figure;
  return [...figure, ...paragraph(frame, `${formatBand(result.interval, 'typeset')} (${level})`, MINOR)];
}

/** A row for each audit, which links to its pages. */
export function summaryTable(frame: Frame, records: AuditRecord[], pageOf: PageOf): Box[] {
  const { pen } = frame;
  const spare = frame.width - PAGE_WIDTH - COLUMNS.reduce((sum, { width = 0 }) => sum + width, 0);
  const widths = COLUMNS.map(({ width }) => width ?? spare);
  const row = (cell: (column: Column, frame: Frame) => Box[], page: () => string): Box => {
    const cells = COLUMNS.map((column, index): [number, Box] => [
      widths.slice(0, index).reduce((sum, width) => sum + width, 0),
      stack(cell(column, { pen, width: widths[index] - (index === 0 ? 0 : PADDING) })),
    ]);
    const draw = (x: number, y: number) =>
      pen.text(page(), x, y + MAIN.leading / 2, TEXT.small, { align: 'right' });
    return beside(...cells, [frame.width, { height: 0, draw }]);
  };

  const names = row(
    ({ name }, column) => paragraph(column, name, TEXT.small),
    () => 'Page',
  );
  const heading = stack([names, divider(frame, 3, 4, COLOUR.faint)]);
  const rows = records.map((record): Box => {
    const cells = row(
      ({ cell }, column) => cell(column, record),
      () => String(pageOf(record)),
    );
    const link = (x: number, y: number) =>
      void pen.document.goTo(x, y, frame.width, cells.height, destinationOf(record));
    return { ...stack([{ height: 0, draw: link }, cells, divider(frame, 4, 4, COLOUR.grid)]), heading };
  });
  return [{ ...heading, keepWithNext: true }, ...rows];
}

export const destinationOf = ({ id }: AuditRecord): string => `audit-${id}`;
