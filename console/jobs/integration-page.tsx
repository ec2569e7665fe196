import { Alert, Tag } from 'antd';
import { Link, useParams } from 'react-router';
import { ActionBar } from '../actions/action-bar.tsx';
import { path, withQuery } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { Loaded, Page } from '../parts/page.tsx';
import { Facts, Section, timeIf } from '../parts/section.tsx';
import { count } from '../parts/text.tsx';
import { HistoryButton } from './history-button.tsx';
import { ReplayFailed, RotateSecret, TestEvent, WebhookUrl } from './integration-tools.tsx';
import { type Health, INTEGRATION, useRights } from './integrations.ts';
import { BUSY_MILLISECONDS, IDLE_MILLISECONDS } from './job-list.tsx';

function Standing({ health: { active, disabledReason, failingSince } }: { health: Health }) {
  if (!active)
    return disabledReason ? <Tag className="tone-bad">Disabled</Tag> : <Tag className="tone-plain">Inactive</Tag>;
  return failingSince ? <Tag className="tone-warning">Failing</Tag> : <Tag className="tone-good">Active</Tag>;
}

function trafficOf({ name: integration, type, deliveries }: Health) {
  if (type === 'INCOMING') return { Requests: <Link to={withQuery('/jobs/requests', { integration })}>Show all</Link> };
  const links = ['Pending', 'Delivered', 'Skipped', 'Failed'].map((label) => {
    const to = withQuery('/jobs/deliveries', { integration, status: label.toUpperCase() });
    const total = count(deliveries[label.toLowerCase()] ?? 0);
    const link = (
      <Link key={label} to={to} aria-label={`${total} ${label.toLowerCase()}`}>
        {total}
      </Link>
    );
    return [label, link] as const;
  });
  return Object.fromEntries(links);
}

function Details({ health }: { health: Health }) {
  const rights = useRights(INTEGRATION);
  const isOutgoing = health.type === 'OUTGOING';
  const facts = {
    Direction: isOutgoing ? 'Outgoing' : 'Incoming',
    'Runs as': health.username,
    'Failing since': timeIf(health.failingSince),
    'Left alone until': timeIf(health.heldUntil),
    Settings: rights?.read && <Link to={`/records/${INTEGRATION}/${health.id}`}>Open the record</Link>,
  };
  return (
    <>
      {health.disabledReason && <Alert showIcon type="error" title={health.disabledReason} />}
      <Section>
        <Facts of={facts} />
        <Facts of={trafficOf(health)} />
      </Section>
      <div className="job-cards">
        {useMe().data?.admin && <WebhookUrl health={health} />}
        {rights?.update && isOutgoing && <TestEvent health={health} />}
        {rights?.update && isOutgoing && <ReplayFailed health={health} />}
        {rights?.update && <RotateSecret health={health} />}
      </div>
    </>
  );
}

export function Component() {
  const { id = '' } = useParams();
  const query = useGet<Health>(path`/api/integrations/${id}`, {
    pollWhile: ({ active, deliveries }) => (active && deliveries.pending ? 2 * BUSY_MILLISECONDS : IDLE_MILLISECONDS),
  });
  const { data } = query;
  const mayRead = useRights(INTEGRATION)?.read;
  const parent =
    data?.type === 'INCOMING'
      ? { title: 'Incoming requests', to: '/jobs/requests' }
      : { title: 'Webhook deliveries', to: '/jobs/deliveries' };
  return (
    <Page
      title={data?.name ?? 'Integration'}
      parent={parent}
      beside={data && <Standing health={data} />}
      buttons={
        data?.type === 'INCOMING' ? (
          mayRead && <ActionBar model={INTEGRATION} objectIds={[data.id]} />
        ) : (
          <HistoryButton of={data} />
        )
      }
    >
      <Loaded query={query}>{(health) => <Details key={health.id} health={health} />}</Loaded>
    </Page>
  );
}
