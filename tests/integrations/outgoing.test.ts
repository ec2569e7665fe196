import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { addAction, notes, run, SHOP } from '../actions/actions.ts';
import { addHook } from '../hooks/hooks.ts';
import { newTenant } from '../support/tenant.ts';
import { addOutgoing, change, deliveries, drained, execRecords } from './integrations.ts';
import { startReceiver } from './receiver.ts';

const admin = await newTenant({
  ...SHOP,
  Customer: { name: 'STRING', orders: { type: 'DOMAIN_OBJECT_LIST', to: 'Order', mappedBy: 'customer' } },
  Item: { sku: { type: 'STRING', unique: true }, qty: 'LONG', tags: { type: 'DOMAIN_OBJECT_LIST', to: 'Note' } },
  Case: { name: 'STRING', office: { type: 'DOMAIN_OBJECT', to: 'Organization' }, $: { organizationField: 'office' } },
});
const patch = (model, { id }, values) => admin.call('PATCH', `/api/records/${model}/${id}`, values);

async function listening(model, settings, answer) {
  const receiver = await startReceiver(answer);
  const hook = await addOutgoing(admin, model, { url: receiver.url, ...settings });
  onTestFinished(async () => {
    await change(admin, hook, { active: false });
    receiver.stop();
  });
  const bodies = async () => {
    await drained(admin, hook);
    return receiver.requests.map(({ json }) => json);
  };
  return { hook, receiver, bodies };
}

test('without logic, each change goes out signed, in the shape of Standard Webhooks', async () => {
  const { hook, receiver, bodies } = await listening('Order', { rights: { Customer: ['GET'] } });
  const customer = await admin.create('Customer', { name: 'Acme' });
  const order = await admin.create('Order', { number: 'A', qty: 1, customer });
  const changed = await patch('Order', order, { qty: 2, number: 'A' });
  await patch('Order', order, { qty: 2 });
  await admin.call('DELETE', `/api/records/Order/${order.id}`);

  const timestamp = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(await bodies()).toEqual([
    { type: 'Order.created', timestamp, data: order },
    { type: 'Order.updated', timestamp, data: changed, previous: { qty: 1 } },
    { type: 'Order.deleted', timestamp, data: changed },
  ]);
  for (const { body, headers, json } of receiver.requests)
    expect(new Webhook(hook.signingSecret).verify(body, headers)).toEqual(json);
  expect((await execRecords(admin, hook))[0]).toMatchObject({
    status: 'SUCCESS',
    url: receiver.url,
    requestBody: receiver.requests[0].body,
    responseStatus: 200,
    webhookId: receiver.requests[0].headers['webhook-id'],
    attempt: 1,
  });
});

test('imports, undo, scripts and hooks send events; failed rows, dry runs and rolled-back writes do not', async () => {
  const { bodies } = await listening('Item', {});
  const create = (sku) => `await application.records.create('Item', { sku: '${sku}' });`;
  const hook = await addHook(admin, 'Note', 'AFTER_CREATE', create('hook'));
  await admin.create('Note', {});
  await admin.call('DELETE', `/api/records/DynamicObjectHook/${hook.id}`);
  await run(admin, await addAction(admin, create('action')));
  await run(admin, await addAction(admin, `${create('undone')} throw 1`));
  await admin.load('Item', 'sku\ndry\n', { dryRun: true });
  await admin.load('Item', 'sku,qty\natomic,1\nbad,x\n', { atomic: true });
  await admin.load('Item', 'sku,qty\nfile,1\nbad,x\nhook,1\n');
  await admin.undo(await admin.mustLoad('Item', 'sku(*),qty\nfile,2\nhook,\n'));

  const events = Object.groupBy(await bodies(), ({ data }) => data.sku);
  expect(Object.keys(events).sort()).toEqual(['action', 'file', 'hook']);
  expect(events.hook).toHaveLength(1);
  expect(events.file.map(({ data, previous }) => [data.qty, previous])).toEqual([
    ['1', undefined],
    ['2', { qty: '1' }],
    ['1', { qty: '2' }],
  ]);
});

test('an event has its lists, and only the labels that its user may read', async () => {
  const items = await listening('Item', { events: ['UPDATE', 'DELETE'] });
  const customers = await listening('Customer', { events: ['UPDATE'], rights: { Order: ['GET'] } });
  const tag = await admin.create('Note', { text: 'private' });
  const item = await admin.create('Item', { sku: 'listed', tags: [tag] });
  await patch('Item', item, { qty: 1 });
  await admin.call('DELETE', `/api/records/Item/${item.id}`);
  const customer = await admin.create('Customer', {});
  const order = await admin.create('Order', { number: 'B', customer });
  await patch('Customer', customer, { name: 'Renamed' });

  expect((await items.bodies()).map(({ data }) => data.tags)).toEqual(Array(2).fill([{ id: tag.id, label: null }]));
  expect((await customers.bodies())[0].data.orders).toEqual([{ id: order.id, label: 'B' }]);
});

test("logic sees the reference's variables, and sets headers and body", async () => {
  const code = `log('for', object.id); return {
    headers: { Authorization: 'Bearer hidden-token', 'X-Event': eventType, 'webhook-id': 'forged' },
    body: { type: objectType.shortName, user: userContext.username, old: oldObject ?? null, qty: newObject?.qty ?? null, has: object.qty },
  };`;
  const { hook, receiver, bodies } = await listening('Order', { code }, ({ headers }) => ({
    body: `got ${headers.authorization.slice(7)}`,
  }));
  const order = await admin.create('Order', { qty: 1 });
  await patch('Order', order, { qty: 2 });
  await admin.call('DELETE', `/api/records/Order/${order.id}`);

  expect(await bodies()).toEqual([
    { type: 'Order', user: hook.username, old: null, qty: 1, has: 1 },
    { type: 'Order', user: hook.username, old: { qty: 1 }, qty: 2, has: 2 },
    { type: 'Order', user: hook.username, old: expect.objectContaining({ qty: 2 }), qty: null, has: 2 },
  ]);
  expect(receiver.requests[1].headers).toMatchObject({
    authorization: 'Bearer hidden-token',
    'x-event': 'UPDATE',
    'webhook-id': expect.stringMatching(/^msg_/),
  });
  const records = await execRecords(admin, hook);
  expect(records[0]).toMatchObject({ execLog: `for ${order.id}`, responseBody: 'got ********' });
  expect(JSON.stringify(records)).not.toContain('hidden-token');
});

test('with GET the body becomes the query', async () => {
  const receiver = await startReceiver();
  onTestFinished(receiver.stop);
  const code = 'return { body: { text: object.text, ids: [1, 2], none: null } }';
  const { hook } = await listening('Note', { code, httpMethod: 'GET', url: `${receiver.url}?v=1` });
  await admin.create('Note', { text: 'a&b=é' });
  await drained(admin, hook);
  expect(receiver.requests).toMatchObject([
    { method: 'GET', url: '/hook?v=1&text=a%26b%3D%C3%A9&ids=1&ids=2&none=', body: '' },
  ]);
  const {
    'webhook-id': id,
    'webhook-timestamp': seconds,
    'webhook-signature': signature,
  } = receiver.requests[0].headers;
  expect(signature).toBe(new Webhook(hook.signingSecret).sign(id, new Date(seconds * 1000), ''));
});

test('the enabling rules and the organization decide what is sent', async () => {
  const north = await admin.create('Organization', { name: 'North', parent: admin.tenant.rootOrganization });
  const { hook, bodies } = await listening('Case', {
    organization: north,
    active: false,
    enable: "return { result: object.name !== 'no' }",
  });
  const add = (name, office = north) => admin.create('Case', { name, office });
  await add('inactive');
  await change(admin, hook, { active: true, expiryDate: '2020-01-01' });
  await add('expired');
  await change(admin, hook, { expiryDate: null });
  for (const each of [['no'], ['elsewhere', admin.tenant.rootOrganization], ['yes']]) await add(...each);

  expect((await bodies()).map(({ data }) => data.name)).toEqual(['yes']);
  const records = (await execRecords(admin, hook)).sort((a, b) => a.delivery - b.delivery);
  expect(records.map(({ status, enableResult }) => [status, enableResult])).toEqual([
    ['SKIPPED', false],
    ['SKIPPED', null],
    ['SUCCESS', true],
  ]);
});

test('with requestNeeded: false the logic makes its own request', async () => {
  const code = `
    const { ok } = await application.http.fetch(integration.url, { method: 'put', body: { own: object.text } });
    if (!ok) throw new Error('refused');
    return { requestNeeded: false };`;
  const statuses = [500];
  const { receiver, bodies } = await listening('Note', { code, extInfo: { retrySeconds: [0.05] } }, () =>
    statuses.shift(),
  );
  await admin.create('Note', { text: 'x' });
  expect(await bodies()).toEqual([{ own: 'x' }, { own: 'x' }]);
  expect(receiver.requests[0].method).toBe('PUT');
});

test('logic cannot fetch once it has written, and logic that waits for a receiver delays no other', async () => {
  const fetch = 'await application.http.fetch(integration.url); return { requestNeeded: false }';
  const gate = Promise.withResolvers();
  const hanging = [];
  for (let count = 0; count < 5; count++) hanging.push(await listening('Case', { code: fetch }, () => gate.promise));
  const code = `await application.records.create('Note', {}); ${fetch}`;
  const writing = await listening('Case', { code, rights: { Note: ['POST'] }, extInfo: { retrySeconds: [] } });
  await admin.create('Case', {});

  await expect.poll(() => hanging.map(({ receiver }) => receiver.requests.length)).toEqual([1, 1, 1, 1, 1]);
  expect(await writing.bodies()).toEqual([]);
  expect((await deliveries(admin, writing.hook))[0].message).toContain('Fetch first');
  for (const { hook } of hanging) expect((await deliveries(admin, hook))[0].attempts).toBe(0);
  gate.resolve(200);
});

test('logic that writes does so once however many attempts it takes, and does not hear of its own writes', async () => {
  const code = "await application.records.create('Note', { text: 'copy' }); return { body: { luck: Math.random() } }";
  const statuses = [500, 500];
  const settings = { code, rights: { Note: ['POST'] }, extInfo: { retrySeconds: [0.05, 0.05] } };
  const { bodies } = await listening('Note', settings, () => statuses.shift());
  await admin.create('Note', {});
  const sent = await bodies();
  expect(sent).toEqual(Array(3).fill(sent[0]));
  expect(await notes(admin, 'copy')).toBe(1);
});

test('logic that fails, or gives what cannot be sent, fails its own event alone', async () => {
  const code = `
    if (object.text === 'throws') throw new Error('oops');
    if (object.text === 'hungry') for (const all = []; ; ) all.push(new Array(1e6).fill(1));
    return { header: { headers: { 'X-Name': 'a\\r\\nb: c' } }, host: { headers: { Host: 'other' } }, bare: { id: 1 } }[object.text];`;
  const { hook, bodies } = await listening('Note', { code, extInfo: { retrySeconds: [] } });
  await admin.mustLoad('Note', 'text\nthrows\nhungry\nheader\nhost\nbare\nfine\n');

  expect((await bodies()).map(({ data }) => data.text)).toEqual(['fine']);
  expect((await deliveries(admin, hook)).map(({ message }) => message)).toEqual([
    ...['oops', 'memory', 'line breaks', 'Not a header', 'must return { requestNeeded'].map((text) =>
      expect.stringContaining(text),
    ),
    null,
  ]);
});

test('during a rotation both secrets verify, and a test event is answered at once', async () => {
  const { hook, receiver } = await listening('Note', { active: false }, () => ({ status: 418, body: 'teapot' }));
  const { signingSecret } = await admin.post(`/api/integrations/${hook.id}/rotate-secret`);
  expect(await admin.post(`/api/integrations/${hook.id}/test`)).toMatchObject({
    status: 'FAILED',
    responseStatus: 418,
    responseBody: 'teapot',
  });

  const [{ body, headers }] = receiver.requests;
  expect(signingSecret).not.toBe(hook.signingSecret);
  for (const secret of [hook.signingSecret, signingSecret])
    expect(new Webhook(secret).verify(body, headers).type).toBe('integration.test');
});
