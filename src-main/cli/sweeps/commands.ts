import type { Command } from 'commander';

export function addSweepCommands(_: Command): void {}
