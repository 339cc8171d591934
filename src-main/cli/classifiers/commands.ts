import type { Command } from 'commander';

export function addClassifierCommands(_: Command): void {}
