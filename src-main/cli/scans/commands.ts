import type { Command } from 'commander';

export function addScanCommands(_: Command): void {}
