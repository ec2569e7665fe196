import type { Command } from 'commander';

export function addLayoutCommand(_program: Command): void {}
