import { CommanderError } from 'commander';
import { RequestError } from '../audit/errors.ts';
import { errorCode, errorMessage } from '../system/failure.ts';
import { EXIT } from './exit.ts';
import { createProgram } from './program.ts';
import { printError } from './terminal.ts';

// A reader that has seen enough, such as `head`, must not cost an audit its result.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO'].includes(errorCode(error))) process.exitCode = EXIT.error;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badRequest;
  } else {
    printError(errorMessage(error));
    process.exitCode = error instanceof RequestError ? EXIT.badRequest : EXIT.error;
  }
}
