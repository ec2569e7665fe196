// What an administrator can do on an integration's page.
import { Alert, Button, Flex, Popconfirm, Select, Typography } from 'antd';
import { useState } from 'react';
import { TextSection } from '../actions/run-result.tsx';
import { api } from '../http/api.ts';
import { useDo, useGet } from '../http/queries.ts';
import { Facts, Section, timeIf } from '../parts/section.tsx';
import { count } from '../parts/text.tsx';
import { type Exchange, type Health, INTEGRATION } from './integrations.ts';

const HOUR = 3600;
const DAY = 24 * HOUR;

const PERIODS = [
  { label: 'In the last hour', value: HOUR },
  { label: 'In the last day', value: DAY },
  { label: 'In the last 7 days', value: 7 * DAY },
  { label: 'In the last 30 days', value: 30 * DAY },
  { label: 'At any time', value: 0 },
];

const GRACES = [
  { label: 'Ends at once', value: 0 },
  { label: 'Lasts an hour', value: HOUR },
  { label: 'Lasts a day', value: DAY },
  { label: 'Lasts 7 days', value: 7 * DAY },
];

const urlOf = ({ name }: Health, verb: string) => `/api/integrations/${encodeURIComponent(name)}/${verb}`;

function Copyable({ children }: { children: string }) {
  return (
    <Typography.Text code copyable className="as-written">
      {children}
    </Typography.Text>
  );
}

export function TestEvent({ health }: { health: Health }) {
  const testing = useDo(() => api.post<Exchange>(urlOf(health, 'test')));
  const answer = testing.data;
  return (
    <Section title="Test event">
      <span>Sends one signed request now, without logic.</span>
      <div>
        <Button loading={testing.isPending} onClick={() => testing.mutate()}>
          Send a test event
        </Button>
      </div>
      {answer && (
        <Alert
          showIcon
          type={answer.status === 'SUCCESS' ? 'success' : 'error'}
          title={answer.message ?? `The receiver answered ${answer.responseStatus} in ${answer.milliseconds} ms.`}
        />
      )}
      <TextSection open label="Response body" text={answer?.responseBody} />
    </Section>
  );
}

export function ReplayFailed({ health }: { health: Health }) {
  const [seconds, setSeconds] = useState(DAY);
  const since = () => new Date(seconds === 0 ? 0 : Date.now() - seconds * 1000).toISOString();
  const replaying = useDo(() => api.post<{ replayed: number }>(urlOf(health, 'replay'), { since: since() }));
  const replayed = replaying.data?.replayed;
  return (
    <Section title="Replay">
      <span>Sends again the deliveries that were given up, and makes the pending ones due.</span>
      <Flex wrap gap={8}>
        <Select
          className="job-filter"
          aria-label="Given up"
          virtual={false}
          options={PERIODS}
          value={seconds}
          onChange={setSeconds}
        />
        <Button loading={replaying.isPending} onClick={() => replaying.mutate()}>
          Replay the failed
        </Button>
      </Flex>
      {replayed !== undefined && (
        <Alert
          showIcon
          type="success"
          title={`${count(replayed)} ${replayed === 1 ? 'delivery' : 'deliveries'} replayed.`}
        />
      )}
    </Section>
  );
}

export function RotateSecret({ health }: { health: Health }) {
  const [graceSeconds, setGrace] = useState(DAY);
  const rotating = useDo(() =>
    api.post<{ signingSecret: string; previousSecretUntil: string }>(urlOf(health, 'rotate-secret'), { graceSeconds }),
  );
  return (
    <Section title="Signing secret">
      <span>Makes a new secret. Choose how long the old one still counts.</span>
      <Flex wrap gap={8}>
        <Select
          className="job-filter"
          aria-label="The old secret"
          virtual={false}
          options={GRACES}
          value={graceSeconds}
          onChange={setGrace}
        />
        <Popconfirm title="Replace the signing secret?" okText="Replace" onConfirm={() => rotating.mutate()}>
          <Button loading={rotating.isPending}>Rotate the secret</Button>
        </Popconfirm>
      </Flex>
      {rotating.data && (
        <>
          <Copyable>{rotating.data.signingSecret}</Copyable>
          <Facts of={{ 'The old one counts until': timeIf(rotating.data.previousSecretUntil) }} />
        </>
      )}
    </Section>
  );
}

export function WebhookUrl({ health }: { health: Health }) {
  const { data, error } = useGet<{ url: string | null; webhookKey: string }>(
    `/api/records/${INTEGRATION}/${health.id}`,
  );
  const isIncoming = health.type === 'INCOMING';
  return (
    <Section title={isIncoming ? 'Webhook URL' : 'Receiver'}>
      {isIncoming && <span>Anyone who has this URL can call it.</span>}
      {error && <Alert showIcon type="error" title={error.message} />}
      {data && <Copyable>{isIncoming ? `${location.origin}/webhook/${data.webhookKey}` : (data.url ?? '')}</Copyable>}
    </Section>
  );
}
