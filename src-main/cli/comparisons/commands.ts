import type { Command } from 'commander';

export function addComparisonCommands(_: Command): void {}
