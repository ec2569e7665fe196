import { useQuery } from '@tanstack/react-query';
import { Flex, Input, Select } from 'antd';
import { Link } from 'react-router';
import { api, type PageOf, path } from '../http/api.ts';
import { StatusTag } from '../parts/text.tsx';
import { useUrlState } from '../parts/url-state.ts';
import { type Health, INTEGRATION, useRights } from './integrations.ts';

export function IntegrationLink({ name }: { name: string | null }) {
  return name && <Link to={path`/integrations/${name}`}>{name}</Link>;
}

export function useWebhookFilters() {
  const [params] = useUrlState();
  return { integration: params.get('integration') || undefined, status: params.get('status') || undefined };
}

/** Whoever may not list the integrations types the name. */
function IntegrationFilter({ type }: { type: Health['type'] }) {
  const [, change] = useUrlState();
  const { integration } = useWebhookFilters();
  const mayList = useRights(INTEGRATION)?.read === true;
  const search = { conditions: { type }, sort: 'name', limit: 500 };
  const { data } = useQuery({
    queryKey: ['integrations', type],
    queryFn: () => api.post<PageOf<{ name: string }>>(`/api/records/${INTEGRATION}/search`, search),
    enabled: mayList,
  });
  const choose = (name?: string) => change({ integration: name, page: null });
  const shared = { className: 'job-filter', 'aria-label': 'Integration', placeholder: 'Any integration' };
  if (!mayList)
    return (
      <Input
        {...shared}
        key={integration}
        defaultValue={integration}
        onPressEnter={({ currentTarget }) => choose(currentTarget.value.trim())}
      />
    );
  const options = data?.items.map(({ name }) => ({ value: name, label: name }));
  return (
    <Select {...shared} allowClear showSearch virtual={false} options={options} value={integration} onChange={choose} />
  );
}

export function WebhookFilters({ type, statuses }: { type: Health['type']; statuses: string[] }) {
  const [, change] = useUrlState();
  const { integration, status } = useWebhookFilters();
  return (
    <Flex wrap gap={8} align="center">
      <IntegrationFilter type={type} />
      <Select
        allowClear
        virtual={false}
        className="job-filter"
        aria-label="Status"
        placeholder="Any status"
        options={statuses.map((value) => ({ value, label: <StatusTag status={value} /> }))}
        value={status}
        onChange={(chosen) => change({ status: chosen, page: null })}
      />
      {integration && <Link to={path`/integrations/${integration}`}>Open the integration</Link>}
    </Flex>
  );
}
