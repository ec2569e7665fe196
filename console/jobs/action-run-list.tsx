import { type ActionRun, runStatus } from '../actions/action.ts';
import { PagedTable } from '../parts/paged-table.tsx';
import { counted, StatusTag } from '../parts/text.tsx';
import { column, idColumn, noteColumn, timeColumn, useJobs } from './job-list.tsx';

const COLUMNS = [
  idColumn<ActionRun>('Run', '/action-runs'),
  noteColumn<ActionRun>('Action', ({ action }) => action),
  column<ActionRun>('Status', (run) => <StatusTag status={runStatus(run)} />),
  column<ActionRun>('On', ({ model, objectIds: { length } }) =>
    length > 0 ? `${model}, ${counted(length, 'record')}` : model,
  ),
  noteColumn<ActionRun>('Result', (run) => run.message ?? run.execResult ?? run.progressMessage),
  column<ActionRun>('By', ({ createdBy }) => createdBy),
  timeColumn<ActionRun>('Submitted', ({ submittedAt }) => submittedAt),
];

export function Component() {
  const runs = useJobs<ActionRun>('/api/action-runs', ({ finishedAt }) => !finishedAt);
  return <PagedTable query={runs} columns={COLUMNS} empty="No action has been run yet." />;
}
