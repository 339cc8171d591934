import { Option, type Command } from 'commander';
import { auditId } from '../arguments.ts';
import type { CompareOptions } from './compare.ts';

export function addComparisonCommands(program: Command): void {
  program
    .command('compare')
    .description("the second audit's probability over the first's, with a band")
    .argument('<FIRST>', 'its number in the history, such as the audit before a change', auditId)
    .argument('<SECOND>', 'such as the audit after it', auditId)
    .option('--json', 'print the comparison as one JSON object')
    .option('-o, --output <FILE.pdf>', 'also write it as a report, with both audits')
    .addOption(
      new Option('--paper <size>', 'by default, as last set in the app, or a4').choices(['a4', 'letter']),
    )
    .option('--auditor <name>', 'the name on the first page; by default, as last set in the app')
    .option('--notes <text>', "the auditor's notes on the first page")
    .action(async (first: number, second: number, options: CompareOptions) =>
      (await import('./compare.ts')).compare(first, second, options),
    );
}
