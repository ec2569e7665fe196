// The client holds each answer against the document. These tests call every route, and the last one proves that.

import { afterAll, expect, onTestFinished, test } from 'vitest';
import { addAction, addLogic, run } from '../actions/actions.ts';
import { closeGate } from '../imports/gate.ts';
import { addIncoming, addOutgoing, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { upload } from '../seeds/zips.ts';
import { Client } from '../support/client.ts';
import { newTenant, server } from '../support/tenant.ts';
import { addWizard, back, cancel, settled, start, submit } from '../wizards/wizards.ts';
import { faultsOfJson, operationAt, operations } from './conformance.ts';
import { serveWithSeeds } from './seeded-app.ts';

/** Each successful call of this file, with its operation. */
const calls = [];
const { request } = Client.prototype;
Client.prototype.request = async function (method, path, body, headers) {
  const answer = await request.call(this, method, path, body, headers);
  if (answer.status < 300) calls.push({ ...operationAt(method, path), body, answer });
  return answer;
};
afterAll(() => Object.assign(Client.prototype, { request }));

const role = { type: 'DOMAIN_OBJECT', to: 'Role' };
const admin = await newTenant({ Item: { name: 'STRING', qty: 'INTEGER', scan: 'FILE', role } });

async function getAll(...paths) {
  for (const path of paths) await admin.get(path);
}

test('the routes for records answer as the document says', async () => {
  const scan = await admin.post('/api/files?name=scan.png', 'scan');
  const item = await admin.create('Item', { name: 'kettle', qty: 1, scan });
  const path = `/api/records/Item/${item.id}`;
  await admin.call('PATCH', path, { qty: 2 });
  const comment = await admin.post(`${path}/comments`, { text: 'Dented' });
  const conditions = { qty: { matchMode: '>', value: 1 } };
  const filter = await admin.post('/api/filters', { model: 'Item', name: 'several', conditions });
  await admin.call('PATCH', `/api/filters/${filter.id}`, { label: 'Several' });
  await admin.post('/api/records/Item/search', { conditions });
  await admin.post('/api/records/Item/export', { conditions, format: 'xlsx' });
  await getAll(path, `${path}/comments`, `/api/files/${scan.id}`, '/api/filters?model=Item');
  await getAll(...['', '/export', '/template', '/layout'].map((part) => `/api/records/Item${part}`));
  await getAll('/api/models', '/api/models/Item');
  for (const each of [`${path}/comments/${comment.id}`, `/api/filters/${filter.id}`, path])
    await admin.call('DELETE', each);
});

test('the routes for imports answer as the document says', async () => {
  const file = 'name,qty\ncup,1\npot,many\n';
  await admin.post('/api/imports/inspect?model=Item', file);
  const job = await admin.commit(await admin.load('Item', file, { dryRun: true }));
  const parts = ['events', 'rows', 'ids?outcome=created', 'problems', 'failed.csv'];
  await getAll('/api/imports', ...parts.map((part) => `/api/imports/${job.id}/${part}`));
  await admin.undo(await admin.retry(job, [{ row: 2, values: { qty: '2' } }]));

  const gate = await closeGate(admin);
  const held = await admin.submit('Item', file);
  await gate.reached();
  for (const control of ['pause', 'resume', 'cancel']) await admin.post(`/api/imports/${held.id}/${control}`);
  await gate.open();
});

test('the routes for seed packages answer as the document says', async () => {
  const { id } = await upload(admin, { 'Group.csv': 'name(*)\nPackers\n' });
  await getAll('/api/seed-packages', `/api/seed-packages/${id}`);
  const url = await serveWithSeeds({ [`development/${admin.tenant.name}/Group.csv`]: 'name(*)\nDrivers\n' });
  await new Client(url, admin.token).post('/api/seed-packages/reload');
});

test('the routes for actions answer as the document says', async () => {
  const settings = { model: 'Item', supportFineTuning: true, parameters: { note: 'STRING' } };
  const done = await run(admin, await addAction(admin, "return { execResult: 'Counted' }", settings));
  const path = `/api/action-runs/${done.id}`;
  await admin.post(`${path}/rerun`, { parameters: { note: 'again' } });
  await admin.post(`${path}/tune`, { instruction: 'Shorter' });
  await getAll('/api/actions?model=Item', '/api/action-runs', path, `${path}/events`);
  const silent = await startReceiver(() => new Promise(() => {}));
  onTestFinished(silent.stop);
  const endless = `await application.http.fetch('${silent.url}')`;
  const { name } = await addAction(admin, endless, { model: 'Item', enableAsync: true });
  await admin.post(`/api/action-runs/${(await admin.post(`/api/actions/${name}/runs`, {})).id}/cancel`);
});

test('the routes for wizards answer as the document says', async () => {
  const wizard = await addWizard(admin, { Ask: { fields: { note: 'STRING' } }, Confirm: {} });
  const second = await submit(admin, await start(admin, wizard), { df_note: 'Fragile' });
  await settled(admin, second);
  await getAll('/api/wizards', '/api/wizard-runs', `/api/wizard-runs/${second.id}/steps`);
  await cancel(admin, await back(admin, second));
});

test('the routes for integrations answer as the document says', async () => {
  const { webhookKey } = await addIncoming(admin, 'return { heard: true }');
  await admin.get(`/webhook/${webhookKey}?parcel=81`);
  await admin.post(`/webhook/${webhookKey}`, { parcel: 81 });
  const outgoing = await addOutgoing(admin, 'Role', { code: 'return { requestNeeded: false }' });
  await admin.create('Role', { name: 'PACKER' });
  await drained(admin, outgoing);
  const [{ id }] = (await admin.get('/api/deliveries')).items;
  await admin.get(`/api/deliveries/${id}`);
  await admin.post(`/api/deliveries/${id}/replay`);
  const path = `/api/integrations/${outgoing.id}`;
  await admin.post(`${path}/test`, {});
  await admin.post(`${path}/replay`, { since: '2020-01-01T00:00:00Z' });
  await admin.post(`${path}/rotate-secret`, {});
});

test('the routes for forms, menus and dashboards answer as the document says', async () => {
  const { Item: objectType } = await admin.by('DomainClass', 'shortName');
  const menu = await admin.create('DynamicMenu', { name: 'Stock', type: 'FORM' });
  await admin.create('DynamicForm', { name: 'Items', type: 'LIST', objectType, menu });
  await getAll('/api/menus', '/api/forms', '/api/forms/Items', '/api/models/Item/form?type=CREATE');

  for (const [code, hook] of [
    ['return { required: true, value: 1 }', { hookType: 'DECIDES', triggerField: 'name', targetField: 'qty' }],
    ["return { result: await application.records.find('Role') }", { hookType: 'SEARCH', targetField: 'role' }],
  ]) {
    const coreLogic = await addLogic(admin, code);
    await admin.create('DynamicFieldHook', { name: hook.hookType, objectType, coreLogic, ...hook });
  }
  await admin.get('/api/field-hooks?model=Item');
  await admin.post('/api/field-hooks/runs', { model: 'Item', values: { name: 'cup' }, changed: ['name'] });
  await admin.post('/api/field-hooks/searches', { model: 'Item', field: 'role' });

  const form = await admin.create('DynamicForm', { name: 'Board', type: 'DASHBOARD' });
  const coreLogic = await addLogic(admin, 'return { value: 1 }');
  const widget = await admin.create('DynamicDashboardWidget', { name: 'Count', form, type: 'STATISTIC', coreLogic });
  await getAll('/api/dashboards', '/api/dashboards/Board', `/api/dashboards/Board/widgets/${widget.id}`);
});

test('the routes for themes and settings answer as the document says', async () => {
  const image = () => admin.post('/api/files?name=logo.svg', Buffer.from('<svg/>'));
  await admin.create('DynamicTheme', { name: 'front', logo: await image() });
  await admin.create('DynamicConfig', {
    name: 'terms',
    key: 'terms',
    allowPublicAccess: true,
    attachment: await image(),
  });
  const tenant = `?tenant=${admin.tenant.name}`;
  const { logo } = await admin.get(`/api/public/theme${tenant}`);
  const { attachment } = await admin.get(`/api/public/config/terms${tenant}`);
  await getAll('/api/theme', logo, attachment);
});

test('the routes for the inbox answer as the document says', async () => {
  const [{ id }] = (await admin.get('/api/messages')).items;
  await admin.call('GET', '/api/messages/events?wait=0', undefined, { 'Last-Event-ID': '0' });
  await admin.call('PATCH', `/api/messages/${id}`, { read: true });
  await admin.post('/api/messages/read');
  await admin.call('DELETE', `/api/messages/${id}`);
});

test('the routes for logins and tokens answer as the document says', async () => {
  const token = await admin.post('/api/tokens', { name: 'robot', expiresAt: '2999-01-01T00:00:00Z' });
  await getAll('/api/me', '/api/tokens');
  await admin.call('DELETE', `/api/tokens/${token.id}`);
  const clerk = await admin.newUser('clerk');
  const login = await clerk.post('/api/password', {
    password: clerk.credentials.password,
    newPassword: 'another-long-password',
  });
  await new Client(server.url, login.token).post('/api/logout');
});

test('the routes for the server itself answer as the document says', async () => {
  await getAll('/healthz', '/metrics', '/api/openapi.json', '/api/docs', '/api/docs/start.js');
});

test('each route has given a successful answer, to a request that the document allows', () => {
  const unseenBy = (some) =>
    operations
      .map(({ operationId }) => operationId)
      .filter((id) => !some.some(({ operationId }) => operationId === id));
  expect(unseenBy(calls)).toEqual([]);
  // An empty list or stream says nothing about its items.
  const isEmpty = ({ answer: { body, headers } }) =>
    headers.get('Content-Type') === 'text/event-stream' ? !body.includes('data: ') : body.items?.length === 0;
  expect(unseenBy(calls.filter((call) => !isEmpty(call)))).toEqual([]);

  for (const { operationId, requestBody, body } of calls.filter((call) => call.body?.constructor === Object)) {
    const { schema } = requestBody.content['application/json'];
    expect(faultsOfJson(schema, JSON.parse(JSON.stringify(body))), operationId).toEqual([]);
  }
});
