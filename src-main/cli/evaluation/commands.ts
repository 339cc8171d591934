import type { Command } from 'commander';

export function addEvaluationCommands(_: Command): void {}
