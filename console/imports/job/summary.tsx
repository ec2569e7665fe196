import { Flex, Typography } from 'antd';
import { Link } from 'react-router';
import { path } from '../../http/api.ts';
import { count, Time } from '../../parts/text.tsx';
import { type Import, OUTCOMES, type Outcome } from '../import-json.ts';

const TILES: Record<Outcome, [done: string, planned: string, tone: string]> = {
  created: ['Created', 'To create', 'good'],
  updated: ['Updated', 'To update', 'busy'],
  unchanged: ['Unchanged', 'Unchanged', 'plain'],
  deleted: ['Deleted', 'To delete', 'plain'],
  skipped: ['Skipped', 'To skip', 'warning'],
  failed: ['Failed', 'Would fail', 'bad'],
};

export function Counts({ job }: { job: Import }) {
  return (
    <dl className="import-counts">
      {OUTCOMES.map((outcome) => {
        const [done, planned, tone] = TILES[outcome];
        return (
          <div key={outcome} className={job.counts[outcome] > 0 ? `tone-${tone}` : undefined}>
            <dt>{job.dryRun ? planned : done}</dt>
            <dd>{count(job.counts[outcome])}</dd>
          </div>
        );
      })}
    </dl>
  );
}

const RELATIONS = [
  { name: 'retryOf', earlier: 'Retries import', later: 'Retried in import' },
  { name: 'commitOf', earlier: 'Follows preview', later: 'Run as import' },
  { name: 'undoOf', earlier: 'Undoes import', later: 'Undone in import' },
] as const;

/** Where an import came from, and what came of it. */
export function Lineage({ job, followUps }: { job: Import; followUps: Import[] }) {
  const links = RELATIONS.flatMap(({ name, earlier, later }) => [
    ...(job[name] === null ? [] : [{ id: job[name], text: earlier }]),
    ...followUps.filter((each) => each[name] === job.id).map(({ id }) => ({ id, text: later })),
  ]);
  return (
    <Flex wrap gap="4px 16px">
      <Typography.Text type="secondary">
        {job.fileName && `${job.fileName} · `}
        {job.createdBy} · <Time at={job.submittedAt} />
      </Typography.Text>
      {job.model && <Link to={path`/records/${job.model}`}>{job.model} records</Link>}
      {links.map(({ id, text }) => (
        <Link key={id} to={`/imports/${id}`}>
          {text} {id}
        </Link>
      ))}
    </Flex>
  );
}
