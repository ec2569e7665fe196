import { HistoryButton } from '../../jobs/history-button.tsx';
import '../imports.css';
import { Alert, Collapse } from 'antd';
import { useParams } from 'react-router';
import { type PageOf, path } from '../../http/api.ts';
import { useEvents } from '../../http/events.ts';
import { type Me, useMe } from '../../http/models.ts';
import { queries, useGet } from '../../http/queries.ts';
import { Loaded, Page } from '../../parts/page.tsx';
import { StatusTag, TextBlock } from '../../parts/text.tsx';
import { type Import, kindOf } from '../import-json.ts';
import { ownerOf } from '../kept.ts';
import { Problems } from '../problems/problems.tsx';
import { Refused, Warnings } from '../sentences.tsx';
import { Diff } from './diff.tsx';
import { FailedRowsButton, PreviewButtons, UndoButton } from './follow-ups.tsx';
import { Running } from './running.tsx';
import { Counts, Lineage } from './summary.tsx';

function PreviewNote({ job }: { job: Import }) {
  const next = job.fileKept
    ? 'Import runs the file for real, against the records as they are then.'
    : 'The upload was not kept, because it may hold passwords or is too old. Choose the file again to import it.';
  return <Alert showIcon type="info" title={`This preview wrote nothing. ${next}`} />;
}

function ImportView({ job, me }: { job: Import; me: Me }) {
  const followUps = useGet<PageOf<Import>>(`/api/imports?follows=${job.id}&limit=10`).data?.items ?? [];
  const { counts, dryRun } = job;
  const [owner, hasEnded] = [ownerOf(me), job.finishedAt !== null];
  const maySteer = me.admin || me.username === job.createdBy;
  const isReal = hasEnded && !dryRun && job.undoOf === null;
  const isUndone = followUps.some(({ undoOf, status }) => undoOf === job.id && status === 'SUCCESS');
  const retries = followUps.filter(({ retryOf }) => retryOf === job.id).map(({ id }) => id);
  const buttons = (
    <>
      <HistoryButton of={job} />
      {isReal && job.open > 0 && <FailedRowsButton job={job} />}
      {isReal && maySteer && !isUndone && counts.created + counts.updated + counts.deleted > 0 && (
        <UndoButton job={job} retries={retries} />
      )}
      {hasEnded && dryRun && maySteer && <PreviewButtons job={job} owner={owner} />}
    </>
  );
  return (
    <Page
      title={`${kindOf(job)} ${job.id}`}
      parent={{ title: 'Imports', to: '/jobs/imports' }}
      beside={
        <span role="status">
          <StatusTag status={job.status} />
        </span>
      }
      buttons={buttons}
    >
      <Lineage job={job} followUps={followUps} />
      <Refused error={job.error} />
      {hasEnded && dryRun && !job.error && <PreviewNote job={job} />}
      {isUndone && (
        <Alert
          showIcon
          type="info"
          title={`This import has been undone.${retries.length > 0 ? ' Its retries are undone separately.' : ''}`}
        />
      )}
      <Warnings warnings={job.warnings} />
      {!hasEnded && <Running job={job} maySteer={maySteer} />}
      {(counts.total > 0 || !job.error) && <Counts job={job} />}
      {hasEnded && dryRun && <Diff job={job} />}
      {hasEnded && counts.failed + counts.skipped + job.warned > 0 && (
        <Problems job={job} owner={owner} isReal={isReal} maySteer={maySteer && !isUndone} laterRetry={retries[0]} />
      )}
      <Collapse
        items={[{ key: 'log', label: 'Log', children: <TextBlock label="Log">{job.log.join('\n')}</TextBlock> }]}
      />
    </Page>
  );
}

export function ImportPage() {
  const url = path`/api/imports/${useParams().id ?? ''}`;
  const [query, me] = [useGet<Import>(url), useMe()];
  useEvents<Import>(query.data && !query.data.finishedAt ? `${url}/events` : undefined, (job) => {
    queries.setQueryData([url], job);
    // An import may have made models, which the navigation lists.
    if (job.finishedAt) void queries.invalidateQueries();
  });
  return (
    <div className="imports">
      <Loaded query={me}>
        {(user) => <Loaded query={query}>{(job) => <ImportView key={job.id} job={job} me={user} />}</Loaded>}
      </Loaded>
    </div>
  );
}
