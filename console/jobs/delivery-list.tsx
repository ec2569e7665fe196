import { PagedTable } from '../parts/paged-table.tsx';
import { type Delivery, eventOf, isDue } from './integrations.ts';
import { column, idColumn, noteColumn, statusColumn, timeColumn, useJobs } from './job-list.tsx';
import { IntegrationLink, useWebhookFilters, WebhookFilters } from './webhook-filters.tsx';

const COLUMNS = [
  idColumn<Delivery>('Delivery', '/deliveries'),
  column<Delivery>('Integration', ({ integration }) => <IntegrationLink name={integration} />),
  statusColumn<Delivery>(),
  column<Delivery>('Event', eventOf),
  column<Delivery>('Attempts', ({ attempts }) => attempts),
  noteColumn<Delivery>('Message', ({ message }) => message),
  timeColumn<Delivery>('Occurred', ({ occurredAt }) => occurredAt),
];

export function Component() {
  const filters = useWebhookFilters();
  const deliveries = useJobs<Delivery>('/api/deliveries', isDue, filters);
  const empty = filters.integration || filters.status ? 'No delivery matches.' : 'No webhook has been sent yet.';
  return (
    <>
      <WebhookFilters type="OUTGOING" statuses={['PENDING', 'DELIVERED', 'SKIPPED', 'FAILED']} />
      <PagedTable query={deliveries} columns={COLUMNS} empty={empty} />
    </>
  );
}
