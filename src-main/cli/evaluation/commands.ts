import type { Command } from 'commander';
import { wholeNumber } from '../arguments.ts';
import type { EvaluateOptions } from './evaluate.ts';

const HELP = `
Examples:
  tailgauge evaluate bench/evaluations/tiny.json --output tiny-results
  tailgauge evaluate tests/fixtures/tiny-gpt2/expected.json --methods guided,first-completion --output results

Ctrl-C keeps the finished runs. The same command then does only what is missing.
Exit status: 0 done, 1 stopped or a run failed, 2 bad request.`;

export function addEvaluationCommands(program: Command): void {
  program
    .command('evaluate')
    .description('measure methods on events whose probabilities are known: E95, required budget and gains')
    .argument('<FILE.json>', 'an evaluation file, or a reference file')
    .option('-o, --output <FOLDER>', 'for the runs, the results and the plots', 'evaluation')
    .option('--methods <names>', "separated by commas, in place of the file's", (names) =>
      names.split(/[\s,]+/),
    )
    .option(
      '--samples <count>',
      "rollouts of each method on each event, in place of the file's",
      wholeNumber(1),
    )
    .option('--json', 'print the results as one JSON object')
    .option('-q, --quiet', 'show no progress')
    .option('--encoding <name>', 'the code page of files that are not UTF-8 or UTF-16')
    .addHelpText('after', HELP)
    .action(async (file: string, options: EvaluateOptions) =>
      (await import('./evaluate.ts')).evaluate(file, options),
    );
}
