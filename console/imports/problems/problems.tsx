import { Alert, Card, Empty, Flex, Segmented } from 'antd';
import { useState } from 'react';
import { Link } from 'react-router';
import { type PageOf, withQuery } from '../../http/api.ts';
import { useGet } from '../../http/queries.ts';
import { Loaded } from '../../parts/page.tsx';
import { count } from '../../parts/text.tsx';
import { useUrlState } from '../../parts/url-state.ts';
import { type Import, type Row, shownCell } from '../import-json.ts';
import { Grid, type GridProps } from './grid.tsx';
import { type Replacement, useMends } from './mends.ts';
import { ReplaceDialog, RetryBar } from './retry-bar.tsx';
import { pageUrl } from './row-window.ts';

interface Group {
  outcome: string;
  column: string | null;
  code: string;
  cause?: string;
  summary: string;
  values: { value: string; rows: number }[];
}

/** The query of `/rows` that gives a group's rows. It also names the group in the page's URL. */
function filterOf({ outcome, column, code, cause }: Group): string {
  return String(new URLSearchParams({ outcome, column: column ?? '', code, ...(cause && { cause }) }));
}

function Groups({ groups, chosen }: { groups: PageOf<Group>; chosen?: Group }) {
  const [, change] = useUrlState();
  return (
    <div className="problem-groups">
      {groups.items.map((group) => (
        <button
          type="button"
          key={filterOf(group)}
          aria-pressed={group === chosen}
          onClick={() => change({ group: group === chosen ? null : filterOf(group) })}
        >
          <strong>{group.column ?? 'Whole row'}</strong>
          <span>{group.summary}</span>
          <small>
            {group.values.map(({ value, rows }) => `${shownCell(value) || '(empty)'} ×${count(rows)}`).join(', ')}
          </small>
        </button>
      ))}
      {groups.total > groups.items.length && (
        <p>{count(groups.total - groups.items.length)} rarer causes are not listed.</p>
      )}
    </div>
  );
}

interface GroupedProps extends Pick<GridProps, 'mends' | 'editing'> {
  job: Import;
  groups: PageOf<Group>;
  isOpenOnly: boolean;
  outcome?: string;
}

function GroupedRows({ job, groups, isOpenOnly, outcome, ...grid }: GroupedProps) {
  const [params] = useUrlState();
  const chosen = groups.items.find((group) => filterOf(group) === params.get('group'));
  const filter = chosen ? `&${filterOf(chosen)}` : outcome ? `&outcome=${outcome}` : '';
  const url = `/api/imports/${job.id}/rows?open=${isOpenOnly}${filter}`;
  const firstPage = useGet<PageOf<Row>>(pageUrl(url, 0));
  const badColumns = [...(chosen ? [chosen] : []), ...groups.items].map(({ column }) =>
    column !== null && job.header.includes(column) ? column : null,
  );
  const columns = [...(badColumns.includes(null) ? [null] : []), ...new Set(job.header)];
  return (
    <>
      <Groups groups={groups} chosen={chosen} />
      <Loaded query={firstPage}>
        {({ total, items }) =>
          total === 0 ? (
            <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="No row is left to mend." />
          ) : (
            <Grid
              key={`${url} ${total}`}
              {...grid}
              {...{ url, total, columns, badColumns }}
              firstColumn={(chosen ?? items[0]?.problems[0])?.column ?? null}
              secretColumns={job.secretColumns}
            />
          )
        }
      </Loaded>
    </>
  );
}

interface ProblemsProps {
  job: Import;
  owner: string;
  /** Neither a dry run nor an undo, so its rows stay open until a retry settles them. */
  isReal: boolean;
  maySteer: boolean;
  laterRetry?: number;
}

export function Problems({ job, owner, isReal, maySteer, laterRetry }: ProblemsProps) {
  const [params, changeUrl] = useUrlState();
  const [mends, change] = useMends(owner, job);
  const [replacing, setReplacing] = useState<Replacement>();
  const hasFailures = job.counts.failed + job.counts.skipped > 0;
  const outcome = job.warned > 0 && (!hasFailures || params.get('rows') === 'warning') ? 'warning' : undefined;
  const isOpenOnly = isReal && !outcome;
  const mayMend = isOpenOnly && maySteer && job.open > 0;
  const groups = useGet<PageOf<Group>>(withQuery(`/api/imports/${job.id}/problems`, { outcome, open: isOpenOnly }));
  const onEdit = ({ row }: Row, header: string, text: string) =>
    change({ edits: { ...mends.edits, [row]: { ...mends.edits[row], [header]: text } } });
  const endReplacing = (made?: Replacement) => {
    setReplacing(undefined);
    if (made)
      change({
        replacements: [
          ...mends.replacements.filter(({ column, from }) => column !== made.column || from !== made.from),
          made,
        ],
      });
  };
  const views = [
    { value: '', label: 'Not imported' },
    { value: 'warning', label: 'Warnings' },
  ];
  return (
    <>
      <Card
        title={<h2>{hasFailures ? 'Problems' : 'Warnings'}</h2>}
        extra={
          hasFailures &&
          job.warned > 0 && (
            <Segmented
              aria-label="Rows"
              options={views}
              value={outcome ?? ''}
              onChange={(rows) => changeUrl({ rows, group: null })}
            />
          )
        }
      >
        <Flex vertical gap={12}>
          {mayMend && laterRetry && (
            <Alert
              showIcon
              type="info"
              title="These rows have been retried since."
              action={<Link to={`/imports/${laterRetry}`}>See their latest state</Link>}
            />
          )}
          <Loaded query={groups}>
            {(found) => (
              <GroupedRows
                {...{ job, isOpenOnly, outcome, mends }}
                groups={found}
                editing={mayMend ? { onEdit, onReplace: setReplacing } : undefined}
              />
            )}
          </Loaded>
        </Flex>
      </Card>
      {mayMend && <RetryBar job={job} mends={mends} change={change} />}
      {replacing && <ReplaceDialog start={replacing} onEnd={endReplacing} />}
    </>
  );
}
