import { Alert, Button, Empty } from 'antd';
import { Link, useParams } from 'react-router';
import { api, path } from '../http/api.ts';
import { useDo, useGet } from '../http/queries.ts';
import { Loaded, Page } from '../parts/page.tsx';
import { Facts, Section, timeIf } from '../parts/section.tsx';
import { StatusTag } from '../parts/text.tsx';
import { ExchangeDetails } from './exchange.tsx';
import { HistoryButton } from './history-button.tsx';
import { type Delivery, type Exchange, eventOf, INTEGRATION, isDue, useRights } from './integrations.ts';
import { BUSY_MILLISECONDS, IDLE_MILLISECONDS } from './job-list.tsx';
import { IntegrationLink } from './webhook-filters.tsx';

type Attempted = Delivery & { execRecords: Exchange[] };

function Details({ delivery }: { delivery: Attempted }) {
  const { model, record, event, message } = delivery;
  const attempts = delivery.execRecords.toSorted((a, b) => b.id - a.id);
  const hasRecord = useRights(model)?.read && event !== 'DELETE';
  const facts = {
    Integration: <IntegrationLink name={delivery.integration} />,
    Event: hasRecord ? <Link to={path`/records/${model}/${record}`}>{eventOf(delivery)}</Link> : eventOf(delivery),
    Occurred: timeIf(delivery.occurredAt),
    'Next attempt': timeIf(delivery.nextAttemptAt),
    'Webhook id': delivery.webhookId,
  };
  return (
    <>
      {message && message !== attempts[0]?.message && <Alert showIcon type="info" title={message} />}
      <Section>
        <Facts of={facts} />
      </Section>
      {attempts.length === 0 && <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="No attempt is on record." />}
      {attempts.map((each, index) => (
        <Section key={each.id} title={`Attempt ${each.attempt ?? ''}`} beside={<StatusTag status={each.status} />}>
          <ExchangeDetails exchange={each} isOpen={index === 0} />
        </Section>
      ))}
    </>
  );
}

export function Component() {
  const { id = '' } = useParams();
  const url = path`/api/deliveries/${id}`;
  const query = useGet<Attempted>(url, {
    pollWhile: (delivery) => delivery.status === 'PENDING' && (isDue(delivery) ? BUSY_MILLISECONDS : IDLE_MILLISECONDS),
  });
  const replaying = useDo(() => api.post(`${url}/replay`));
  const mayReplay = useRights(INTEGRATION)?.update && query.data;
  return (
    <Page
      title={`Delivery ${id}`}
      parent={{ title: 'Webhook deliveries', to: '/jobs/deliveries' }}
      beside={query.data && <StatusTag status={query.data.status} />}
      buttons={
        <>
          <HistoryButton of={query.data} />
          {mayReplay && (
            <Button type="primary" loading={replaying.isPending} onClick={() => replaying.mutate()}>
              {query.data?.status === 'PENDING' ? 'Try now' : 'Replay'}
            </Button>
          )}
        </>
      }
    >
      <Loaded query={query}>{(delivery) => <Details delivery={delivery} />}</Loaded>
    </Page>
  );
}
