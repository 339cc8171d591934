import type { Command } from 'commander';

export function addKeepingCommands(_: Command): void {}
