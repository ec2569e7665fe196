import { PagedTable } from '../parts/paged-table.tsx';
import type { RunSummary } from '../wizards/wizard.ts';
import { idColumn, noteColumn, statusColumn, timeColumn, useJobs } from './job-list.tsx';

const COLUMNS = [
  idColumn<RunSummary>('Run', '/wizard-runs'),
  noteColumn<RunSummary>('Wizard', ({ wizard }) => wizard.label),
  statusColumn<RunSummary>(),
  noteColumn<RunSummary>('Step', ({ step }) => step.label),
  timeColumn<RunSummary>('Started', ({ startedAt }) => startedAt),
  timeColumn<RunSummary>('Ended', ({ finishedAt }) => finishedAt),
];

export function Component() {
  const runs = useJobs<RunSummary>('/api/wizard-runs', ({ pending }) => pending, { all: true });
  return <PagedTable query={runs} columns={COLUMNS} empty="You have not started a wizard yet." />;
}
