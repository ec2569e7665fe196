import type { PackageJson } from '../../core/seeds/package-json.ts';
import { counted } from '../../core/values/wording.ts';
import { tally } from '../import-report.ts';

export const STOPPED_WAITING = 'Stopped waiting. The seeds go on loading while a worker runs.';

export function printSeedReport({ files, error, warnings }: PackageJson, print: (line: string) => void): void {
  const loaded = files.flatMap((file) => file.import ?? []);
  const width = Math.max(0, ...loaded.map(({ fileName }) => fileName?.length ?? 0));
  for (const job of loaded) {
    const where = job.open > 0 ? `. See: millrace status ${job.id}` : '';
    print(`  ${job.fileName?.padEnd(width)}  ${job.error ?? tally(job)}${where}`);
    if (job.warned > 0) print(`    ${counted(job.warned, 'row')} with a warning. See: millrace status ${job.id}`);
    for (const warning of job.warnings) print(`    Warning: ${warning}`);
  }
  const unchanged = files.filter((file) => file.unchanged).length;
  if (unchanged > 0) print(`  ${counted(unchanged, 'file')} unchanged`);
  if (files.length === 0) print('  no CSV files');
  if (error) print(`  ${error}`);
  for (const warning of warnings) print(`  Warning: ${warning}`);
}
