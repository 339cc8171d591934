import type { Command } from 'commander';
import { auditId, auditIds } from '../arguments.ts';
import type { ExportOptions } from './transfer.ts';

export function addKeepingCommands(program: Command): void {
  program
    .command('export')
    .description('write audits to a file: .json holds them whole, .csv has a row for each')
    .argument('[ID...]', 'their numbers in the history', auditIds)
    .option('--all', 'every audit in the history')
    .requiredOption('-o, --output <FILE>', 'where to write them, ending in .json or .csv')
    .action(async (ids: number[], options: ExportOptions) =>
      (await import('./transfer.ts')).exportFile(ids, options),
    );

  program
    .command('import')
    .description('add the audits of .json exports to the history; importing twice adds nothing')
    .argument('<FILE...>', 'the exports')
    .option('--json', 'print an array with the id and the outcome of each audit')
    .action(async (files: string[], options: { json?: boolean }) =>
      (await import('./transfer.ts')).importFiles(files, options),
    );

  program
    .command('adapter')
    .description("save an audit's trained adapter in PEFT's format")
    .argument('<ID>', 'its number in the history', auditId)
    .requiredOption('-o, --output <FOLDER>', 'a folder that does not exist yet')
    .action(async (id: number, { output }: { output: string }) =>
      (await import('./transfer.ts')).saveAdapter(id, output),
    );
}
