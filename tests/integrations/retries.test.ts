import { expect, onTestFinished, test } from 'vitest';
import { cleanUp } from '../../core/clean-up/clean-up.ts';
import { settle } from '../../core/integrations/outgoing/retries.ts';
import { settingsFrom } from '../../core/settings.ts';
import { manyRows } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addOutgoing, change, deliveries, drained, health } from './integrations.ts';
import { startReceiver } from './receiver.ts';

const admin = await newTenant({ Item: { sku: 'STRING', qty: 'INTEGER' } });
const setQty = ({ id }, qty) => admin.call('PATCH', `/api/records/Item/${id}`, { qty });
const alerts = async ({ name }) =>
  (await admin.get('/api/messages')).items.filter(({ title }) => title.includes(`${name} was`));

async function listening(extInfo, answer) {
  const receiver = await startReceiver(answer);
  const hook = await addOutgoing(admin, 'Item', { url: receiver.url, extInfo });
  onTestFinished(async () => {
    await admin.call('DELETE', `/api/records/DynamicIntegration/${hook.id}`);
    receiver.stop();
  });
  const seen = () => receiver.requests.map(({ json, status }) => `${json.data.sku}${json.data.qty} ${status}`);
  return { hook, receiver, seen };
}

test('the default pauses are those of Svix, each with up to a fifth added, and then it gives up', () => {
  const { retrySeconds } = settingsFrom({});
  const after = (failures) => settle({ id: 1, failures }, { status: 'FAILED' }, retrySeconds);
  for (const [failures, seconds] of [5, 300, 1800, 7200, 18_000, 36_000, 36_000].entries()) {
    const pauses = Array.from({ length: 20 }, () => after(failures).retryInSeconds / seconds);
    expect([Math.min(...pauses) >= 1, Math.max(...pauses) <= 1.2, new Set(pauses).size > 1]).toEqual([
      true,
      true,
      true,
    ]);
  }
  expect(after(7).status).toBe('FAILED');
  expect(() => settingsFrom({ MILLRACE_RETRY_SECONDS: '5,soon' })).toThrow('takes seconds');
});

test("a record's events wait behind its failed one, other records go on, and the webhook-id stays", async () => {
  const { hook, receiver, seen } = await listening({ retrySeconds: [3600] }, ({ json }) =>
    json.data.sku === 'a' ? 500 : 200,
  );
  const a = await admin.create('Item', { sku: 'a', qty: 1 });
  await setQty(a, 2);
  await setQty(a, 3);
  await admin.create('Item', { sku: 'b', qty: 1 });
  await expect.poll(async () => (await deliveries(admin, hook)).map(({ attempts }) => attempts)).toEqual([1, 0, 0, 1]);

  receiver.answer = () => 204;
  const [first] = await deliveries(admin, hook);
  await admin.post(`/api/deliveries/${first.id}/replay`);
  await drained(admin, hook);
  expect(seen().filter((each) => each[0] === 'a')).toEqual(['a1 500', 'a1 204', 'a2 204', 'a3 204']);
  const ids = receiver.requests.map(({ headers }) => headers['webhook-id']);
  expect([ids.filter((id) => id === first.webhookId).length, new Set(ids).size]).toEqual([2, 4]);
  expect(
    (await admin.get(`/api/deliveries/${first.id}`)).execRecords.map(({ responseStatus }) => responseStatus),
  ).toEqual([500, 204]);
});

test('a redirect is a failure and is not followed, a timeout is one too, and Retry-After is honoured', async () => {
  const answers = [
    { status: 307, headers: { Location: '/moved' } },
    new Promise(() => {}),
    { status: 429, headers: { 'Retry-After': '7200' } },
  ];
  const { hook, receiver } = await listening({ retrySeconds: [0.05, 0.05, 0.05], timeoutSeconds: 1 }, () =>
    answers.shift(),
  );
  await admin.create('Item', {});
  await expect.poll(async () => (await deliveries(admin, hook))[0].attempts).toBe(3);

  const { execRecords, nextAttemptAt, triedAt } = await admin.get(
    `/api/deliveries/${(await deliveries(admin, hook))[0].id}`,
  );
  expect(execRecords.map(({ message }) => message)).toEqual(
    ['not followed', 'within 1 s', '429'].map((text) => expect.stringContaining(text)),
  );
  expect(receiver.requests.map(({ url }) => url)).toEqual(Array(3).fill('/hook'));
  expect(Date.parse(nextAttemptAt) - Date.parse(triedAt)).toBe(7_200_000);
});

test('a delivery is given up after its last retry, and those since a time can be replayed', async () => {
  const { hook, receiver, seen } = await listening({ retrySeconds: [0.05] }, () => 400);
  await admin.create('Item', { sku: 'old', qty: 1 });
  await drained(admin, hook);
  await admin.sql(`update _deliveries set "triedAt" = now() - interval '2 hours'`);
  await admin.create('Item', { sku: 'new', qty: 1 });
  expect(await drained(admin, hook)).toMatchObject({ failed: 2 });

  receiver.answer = () => 200;
  const since = new Date(Date.now() - 3_600_000).toISOString();
  expect(await admin.post(`/api/integrations/${hook.id}/replay`, { since })).toEqual({ replayed: 1 });
  expect(await drained(admin, hook)).toMatchObject({ failed: 1, delivered: 1 });
  expect(seen()).toEqual(['old1 400', 'old1 400', 'new1 400', 'new1 400', 'new1 200']);
});

test('410 disables it and tells the administrators, and its events wait, through a clean-up too', async () => {
  const { hook, receiver, seen } = await listening({}, () => 410);
  const item = await admin.create('Item', { sku: 'g', qty: 1 });
  await expect
    .poll(() => health(admin, hook))
    .toMatchObject({ active: false, disabledReason: 'The receiver answered 410 Gone.' });
  await setQty(item, 2);
  await admin.sql(`update _deliveries set "triedAt" = now() - interval '100 days'`);
  await cleanUp(core, admin.tenant);
  expect(await alerts(hook)).toHaveLength(1);

  receiver.answer = () => 200;
  expect((await change(admin, hook, { active: true })).disabledReason).toBe(null);
  await drained(admin, hook);
  expect(seen()).toEqual(['g1 410', 'g1 200', 'g2 200']);
  await admin.sql(`update _deliveries set "triedAt" = now() - interval '100 days'`);
  await cleanUp(core, admin.tenant);
  expect(await deliveries(admin, hook)).toEqual([]);
});

test.for([
  ['5 days', '1 hour', false],
  ['4 days', '1 hour', true],
  ['9 days', '7 days', true],
])('failing for %s, last %s ago, one more failure leaves it active: %s', async ([since, last, active]) => {
  const { hook } = await listening({ retrySeconds: [] }, () => 500);
  await admin.sql(`
    insert into _integration_states (integration, "failingSince", "failedAt")
    values (${hook.id}, now() - interval '${since}', now() - interval '${last}')`);
  await admin.create('Item', {});
  await drained(admin, hook);
  await expect.poll(() => admin.sql(`select from _integration_states where verdict is not null`)).toEqual([]);
  expect([(await health(admin, hook)).active, (await alerts(hook)).length]).toEqual([active, active ? 0 : 1]);
});

test('a receiver that hangs delays neither writes nor another receiver, and one that is down is left alone', async () => {
  const hanging = await listening({ timeoutSeconds: 300 }, () => new Promise(() => {}));
  const down = await listening({ retrySeconds: [3600] });
  const alive = await listening({});
  down.receiver.stop();
  await admin.mustLoad('Item', manyRows('sku', 500, String));

  expect(await drained(admin, alive.hook)).toMatchObject({ delivered: 500 });
  await expect.poll(() => hanging.receiver.requests.length).toBe(16);
  await expect.poll(async () => (await health(admin, down.hook)).heldUntil).not.toBe(null);
  expect(
    (await admin.sql(`select sum(attempts) from _deliveries where integration = ${down.hook.id}`))[0].sum,
  ).toBeLessThan(64);

  await down.receiver.start();
  await admin.post(`/api/integrations/${down.hook.id}/replay`, { since: '2020-01-01T00:00:00Z' });
  expect(await drained(admin, down.hook)).toMatchObject({ delivered: 500 });
});

test('a deleted integration leaves no delivery and no job', async () => {
  await expect
    .poll(() =>
      admin.sql(`select from _deliveries union all select from millrace.open_jobs where tenant = ${admin.tenant.id}`),
    )
    .toEqual([]);
});
