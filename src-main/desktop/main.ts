import { startShell } from './shell.ts';

// Not awaited: Electron becomes ready only after this module has finished.
void startShell();
