import { Alert, Table } from 'antd';
import { useEffect } from 'react';
import { Link, useParams } from 'react-router';
import { path } from '../http/api.ts';
import { queries, useGet } from '../http/queries.ts';
import { Loaded, Page } from '../parts/page.tsx';
import { Facts, Section, timeIf } from '../parts/section.tsx';
import { count, StatusTag } from '../parts/text.tsx';
import { HistoryButton } from './history-button.tsx';
import { BUSY_MILLISECONDS, column } from './job-list.tsx';
import { type SeedFile, type SeedPackage, sourceOf } from './seed-package.ts';

const KINDS = ['created', 'updated', 'unchanged', 'deleted', 'skipped', 'failed'];

function outcomeOf({ unchanged, import: loaded }: SeedFile): string {
  if (!loaded) return unchanged ? 'Unchanged since it was last loaded' : '';
  const counts = KINDS.flatMap((kind) => (loaded.counts[kind] ? `${count(loaded.counts[kind])} ${kind}` : []));
  return loaded.error ?? counts.join(', ');
}

function Files({ seeds }: { seeds: SeedPackage }) {
  const columns = [
    column<SeedFile>('File', ({ fileName, import: loaded }) =>
      loaded ? <Link to={`/imports/${loaded.id}`}>{fileName}</Link> : fileName,
    ),
    column<SeedFile>('Status', (file) => (
      <StatusTag status={file.import?.status ?? (file.unchanged || seeds.finishedAt ? 'SKIPPED' : 'NOT_START')} />
    )),
    column<SeedFile>('Rows', outcomeOf),
  ];
  return (
    <Table
      rowKey="fileName"
      size="middle"
      className="as-written"
      columns={columns}
      dataSource={seeds.files}
      pagination={{ defaultPageSize: 100, hideOnSinglePage: true }}
      locale={{ emptyText: 'It has no seed files.' }}
    />
  );
}

function Details({ seeds }: { seeds: SeedPackage }) {
  const { folder, createdBy, submittedAt, finishedAt, error, warnings } = seeds;
  // Seeds may have defined models, which the navigation lists.
  useEffect(() => {
    if (finishedAt) void queries.invalidateQueries();
  }, [finishedAt]);
  const times = { Submitted: timeIf(submittedAt), Finished: timeIf(finishedAt) };
  return (
    <>
      {error && <Alert type="error" showIcon title={error} />}
      {warnings.length > 0 && <Alert type="warning" showIcon className="as-written" title={warnings.join('\n')} />}
      <Section>
        <Facts of={{ From: sourceOf(seeds), Folder: folder, By: createdBy, ...times }} />
      </Section>
      <Files seeds={seeds} />
    </>
  );
}

export function Component() {
  const { id = '' } = useParams();
  const query = useGet<SeedPackage>(path`/api/seed-packages/${id}`, {
    pollWhile: ({ finishedAt }) => !finishedAt && BUSY_MILLISECONDS / 2,
  });
  return (
    <Page
      title={`Seed package ${id}`}
      parent={{ title: 'Seed packages', to: '/jobs/seed-packages' }}
      beside={query.data && <StatusTag status={query.data.status} />}
      buttons={<HistoryButton of={query.data} />}
    >
      <Loaded query={query}>{(seeds) => <Details seeds={seeds} />}</Loaded>
    </Page>
  );
}
