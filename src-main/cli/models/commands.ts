import type { Command } from 'commander';

export function addModelCommands(_: Command): void {}
