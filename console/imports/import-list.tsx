import type { TableColumnsType } from 'antd';
import { Link } from 'react-router';
import { type PageOf, withQuery } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { PagedTable, usePaging } from '../parts/paged-table.tsx';
import { count, StatusTag, Time } from '../parts/text.tsx';
import { type Import, kindOf, OUTCOMES } from './import-json.ts';

function outcomesOf({ counts, dryRun }: Import): string {
  const text = OUTCOMES.filter((outcome) => counts[outcome] > 0)
    .map((outcome) => `${count(counts[outcome])} ${outcome}`)
    .join(', ');
  return dryRun && text ? `Would be ${text}` : text;
}

const COLUMNS: TableColumnsType<Import> = [
  { title: 'Import', render: (_, job) => <Link to={`/imports/${job.id}`}>{`${kindOf(job)} ${job.id}`}</Link> },
  { title: 'File', dataIndex: 'fileName' },
  { title: 'Model', dataIndex: 'model' },
  { title: 'Status', render: (_, job) => <StatusTag status={job.status} /> },
  { title: 'Rows', render: (_, job) => outcomesOf(job) },
  { title: 'Submitted', render: (_, job) => <Time at={job.submittedAt} /> },
];

function useImports(query: object) {
  return useGet<PageOf<Import>>(withQuery('/api/imports', query), {
    keepsLast: true,
    pollWhile: ({ items }) => items.some(({ finishedAt }) => !finishedAt) && 2000,
  });
}

export function ImportList() {
  const columns = [...COLUMNS, { title: 'By', dataIndex: 'createdBy' }];
  return <PagedTable query={useImports(usePaging())} columns={columns} empty="Nothing has been imported yet." />;
}

export function LatestImports() {
  const query = useImports({ mine: true, limit: 5 });
  return <PagedTable query={query} columns={COLUMNS} pagination={false} empty="You have imported nothing yet." />;
}
