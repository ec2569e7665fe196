import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api, type PageOf } from '../http/api.ts';
import { PagedTable, usePaging } from '../parts/paged-table.tsx';
import { EXEC_RECORD, type Exchange } from './integrations.ts';
import { column, IDLE_MILLISECONDS, idColumn, noteColumn, statusColumn, timeColumn } from './job-list.tsx';
import { IntegrationLink, useWebhookFilters, WebhookFilters } from './webhook-filters.tsx';

const COLUMNS = [
  idColumn<Exchange>('Request', '/jobs/requests'),
  column<Exchange>('Integration', ({ integration }) => <IntegrationLink name={integration} />),
  statusColumn<Exchange>(),
  column<Exchange>('Answer', ({ responseStatus }) => responseStatus),
  noteColumn<Exchange>('Message', ({ message }) => message),
  timeColumn<Exchange>('Received', ({ dateCreated }) => dateCreated),
];

export function Component() {
  const filters = useWebhookFilters();
  const search = { conditions: { type: 'INCOMING', ...filters }, sort: '-id', ...usePaging() };
  const requests = useQuery({
    queryKey: ['incoming requests', search],
    queryFn: ({ signal }) => api.post<PageOf<Exchange>>(`/api/records/${EXEC_RECORD}/search`, search, { signal }),
    placeholderData: keepPreviousData,
    refetchInterval: IDLE_MILLISECONDS,
  });
  const empty = filters.integration || filters.status ? 'No request matches.' : 'No request has come in yet.';
  return (
    <>
      <WebhookFilters type="INCOMING" statuses={['SUCCESS', 'SKIPPED', 'REFUSED', 'FAILED']} />
      <PagedTable query={requests} columns={COLUMNS} empty={empty} />
    </>
  );
}
