import { useParams } from 'react-router';
import { path } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { Loaded, Page } from '../parts/page.tsx';
import { Facts, Section } from '../parts/section.tsx';
import { StatusTag } from '../parts/text.tsx';
import { ExchangeDetails } from './exchange.tsx';
import { EXEC_RECORD, type Exchange } from './integrations.ts';
import { IntegrationLink } from './webhook-filters.tsx';

export function Component() {
  const { id = '' } = useParams();
  const query = useGet<Exchange>(path`/api/records/${EXEC_RECORD}/${id}`);
  return (
    <Page
      title={`Request ${id}`}
      parent={{ title: 'Incoming requests', to: '/jobs/requests' }}
      beside={query.data && <StatusTag status={query.data.status} />}
    >
      <Loaded query={query}>
        {(exchange) => (
          <Section>
            <Facts of={{ Integration: <IntegrationLink name={exchange.integration} /> }} />
            <ExchangeDetails exchange={exchange} isOpen />
          </Section>
        )}
      </Loaded>
    </Page>
  );
}
