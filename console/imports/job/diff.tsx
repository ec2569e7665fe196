import { Card, Segmented, type TableColumnsType } from 'antd';
import { type PageOf, withQuery } from '../../http/api.ts';
import type { Reference } from '../../http/models.ts';
import { useGet } from '../../http/queries.ts';
import { PagedTable, usePaging } from '../../parts/paged-table.tsx';
import { count } from '../../parts/text.tsx';
import { useUrlState } from '../../parts/url-state.ts';
import { type Import, own, type Row } from '../import-json.ts';

const KINDS = [
  { outcome: 'updated', verb: 'Update' },
  { outcome: 'created', verb: 'Create' },
  { outcome: 'deleted', verb: 'Delete' },
] as const;

function spelt(value: unknown): string {
  if (value === null || value === '') return '(empty)';
  if (Array.isArray(value)) return value.map(spelt).join(', ') || '(empty)';
  if (typeof value !== 'object') return String(value);
  const { id, label } = value as Partial<Reference>;
  return label ?? (id ? `#${id}` : JSON.stringify(value));
}

function Changes({ row, model }: { row: Row; model: string }) {
  return row.changes?.map((change) => (
    <div key={`${change.model} ${change.id} ${change.field}`} className="import-change">
      <span>{change.model === model ? change.field : `${change.model} ${change.id}: ${change.field}`}</span>
      {change.to === undefined ? (
        'changes (hidden)'
      ) : (
        <>
          <del>{spelt(change.from)}</del>→<ins>{spelt(change.to)}</ins>
        </>
      )}
    </div>
  ));
}

function Rows({ job, outcome }: { job: Import; outcome: string }) {
  const query = useGet<PageOf<Row>>(withQuery(`/api/imports/${job.id}/rows`, { outcome, ...usePaging() }), {
    keepsLast: true,
  });
  const headers = [...new Set(query.data?.items.flatMap(({ values }) => Object.keys(values)))].sort(
    (a, b) => job.header.indexOf(a) - job.header.indexOf(b),
  );
  const cells: TableColumnsType<Row> = headers.map((header) => ({
    key: `cell ${header}`,
    title: header,
    render: (_, { values }) => <div className={`import-value import-${outcome}`}>{own(values, header)}</div>,
  }));
  const changes: TableColumnsType<Row> = [
    { title: 'Changes', render: (_, row) => <Changes row={row} model={job.model} /> },
  ];
  const columns = [
    { title: 'Row', dataIndex: 'row', width: 64 },
    ...(outcome === 'updated' ? cells.toSpliced(1, 0, ...changes) : cells),
  ];
  // The table may scroll sideways and holds no link, so the keyboard needs a stop in it.
  return (
    <PagedTable
      rowKey="row"
      size="small"
      query={query}
      columns={columns}
      onHeaderRow={() => ({ tabIndex: 0 })}
      empty="No rows."
    />
  );
}

/** What a dry run would write. */
export function Diff({ job }: { job: Import }) {
  const [params, change] = useUrlState();
  const kinds = KINDS.filter(({ outcome }) => job.counts[outcome] > 0);
  const shown = kinds.find(({ outcome }) => outcome === params.get('show')) ?? kinds[0];
  if (!shown) return null;
  const options = kinds.map(({ outcome, verb }) => ({
    value: outcome,
    label: `${verb} ${count(job.counts[outcome])}`,
  }));
  return (
    <Card title={<h2>What would change</h2>}>
      <Segmented
        aria-label="Kind of change"
        className="import-switch"
        value={shown.outcome}
        options={options}
        onChange={(show) => change({ show, page: null })}
      />
      <Rows key={shown.outcome} job={job} outcome={shown.outcome} />
    </Card>
  );
}
