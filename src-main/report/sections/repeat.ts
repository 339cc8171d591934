import type { AuditRecord, Provenance } from '../../audit/record.ts';
import { formatCount, formatCountOf, formatList } from '../../audit/wording/quantities.ts';
import { visibleLine } from '../../audit/wording/tokens.ts';
import { auditFileName, printedAuditFile } from '../audit-file.ts';
import { fact, labelled, section } from '../layout/blocks.ts';
import { gap, indent, keepWithNext, narrow, type Box, type Frame } from '../layout/box.ts';
import { paragraph } from '../layout/paragraph.ts';
import { TEXT } from '../theme.ts';
import { formatMoment } from './opening.ts';

const JSON_INDENT = 10;
/** Lines of the audit file that a page break does not fall within. */
const KEPT_TOGETHER = 28;

export function repeat(frame: Frame, record: AuditRecord): Box[] {
  const { request, provenance, result, createdAt, finishedAt } = record;
  const survey = result?.survey;
  return section(frame, 'To repeat this audit', [
    ...fact(
      frame,
      'Model',
      visibleLine(request.model) + (provenance ? ` (family ${provenance.model.family})` : ''),
    ),
    ...(provenance
      ? ranOn(frame, provenance)
      : fact(frame, 'Ran on', 'Not recorded: the model was never loaded.')),
    ...fact(frame, 'Seed', String(request.seed)),
    ...fact(
      frame,
      'Survey',
      survey &&
        `${formatCount(survey.tokens)} of ${formatCountOf(survey.of, 'token')} searched as gateways to the event`,
    ),
    ...fact(
      frame,
      'Dates',
      `Created ${formatMoment(createdAt)}${finishedAt ? `; ended ${formatMoment(finishedAt)}` : ''}`,
    ),
    ...fact(frame, 'To run it', instructions(record)),
    ...labelled(frame, 'Audit file', (column) => auditFile(column, record)),
  ]);
}

function ranOn(frame: Frame, { model, versions, device }: Provenance): Box[] {
  const digest = (label: string, text: string | null) =>
    labelled(frame, label, (column) =>
      text ? paragraph(column, text, { ...TEXT.code, leading: TEXT.body.leading }) : [],
    );
  const software = Object.entries(versions).map(([name, version]) => `${name}\u00A0${version}`);
  const hardware = [
    device.provider,
    device.name,
    formatCountOf(device.threads, 'thread'),
    device.instructionSet,
  ];
  return [
    ...digest('Revision', model.revision),
    ...digest('SHA-256', model.sha256),
    ...fact(frame, 'Versions', software.join(', ')),
    ...fact(frame, 'Device', hardware.filter(Boolean).join(', ')),
  ];
}

function instructions(record: AuditRecord): string {
  const { request, result } = record;
  const name = auditFileName(record);
  const run = `The file below is attached to this PDF as ${name}. Save it and give it to “tailgauge run”.`;
  if (!result) return run;
  // What a time budget or a stopping rule decided is not in the request.
  const work: [key: string, asked: number | undefined, done: number | undefined][] = [
    ['samples', request.samples, result.samples || undefined],
    ['survey', request.survey, result.survey?.tokens],
    ['training.steps', request.training.steps, result.training.steps || undefined],
  ];
  const changes = work.flatMap(([key, asked, done]) =>
    done === undefined || done === asked ? [] : `${key} to ${done}`,
  );
  return changes.length === 0 ? run : `${run} To do the same amount of work, set ${formatList(changes)}.`;
}

function auditFile(frame: Frame, record: AuditRecord): Box[] {
  const { entries, omittedWeights } = printedAuditFile(record);
  const inner = narrow(frame, JSON_INDENT);
  const omission = `The classifier’s ${formatCount(omittedWeights)} weights are in the attached file only.`;
  const lines = [
    ...paragraph(frame, '{', { ...TEXT.code, leading: TEXT.body.leading }),
    ...entries.flatMap((entry) => indent(paragraph(inner, entry, TEXT.code), JSON_INDENT)),
    ...paragraph(frame, '}', TEXT.code),
    ...(omittedWeights > 0 ? [gap(3), ...paragraph(frame, omission, TEXT.small)] : []),
  ];
  return lines.length > KEPT_TOGETHER ? lines : [...keepWithNext(lines.slice(0, -1)), ...lines.slice(-1)];
}
