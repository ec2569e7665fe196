import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { notes, run, SHOP } from '../actions/actions.ts';
import { Client } from '../support/client.ts';
import { newTenant, server } from '../support/tenant.ts';
import { addIncoming, change, execRecords, grant } from './integrations.ts';
import { startReceiver } from './receiver.ts';

const admin = await newTenant(SHOP, { timeZone: 'Asia/Tokyo' });
const anyone = new Client(server.url);
const post = ({ webhookKey }, body = {}, headers = {}, query = '') =>
  anyone.request('POST', `/webhook/${webhookKey}${query}`, body, headers);
const noting = (text) => `await application.records.create('Note', { text: '${text}' });`;
const WRITES_NOTES = { rights: { Note: ['POST'] } };
const echo = await addIncoming(admin, 'return { parameters }');

test('a script sees the request, and its result is the answer', async () => {
  const hook = await addIncoming(
    admin,
    `log('hello'); return { parameters, query, httpMethod, requestUrl, rawBody, name: integration.name, user: userContext.username,
       organization: organization.id, color: headers['x-color'], age: Date.now() - Date.parse(requestTime) };`,
  );
  const { status, body } = await post(hook, '{ "a": 1 }', { 'X-Color': 'red' }, '?page=2');

  expect([status, body]).toEqual([
    200,
    {
      parameters: { a: 1 },
      query: { page: '2' },
      httpMethod: 'POST',
      requestUrl: `${server.url}/webhook/${hook.webhookKey}`,
      rawBody: '{ "a": 1 }',
      name: hook.name,
      user: `integration:${hook.name}`,
      organization: admin.tenant.rootOrganization,
      color: 'red',
      age: expect.toSatisfy((age) => age >= 0 && age < 60_000),
    },
  ]);
  expect(await execRecords(admin, hook)).toMatchObject([
    {
      type: 'INCOMING',
      status: 'SUCCESS',
      httpMethod: 'POST',
      requestBody: '{"a":1}',
      responseStatus: 200,
      execLog: 'hello',
    },
  ]);
});

test('parameters come from a query, JSON or a form, with every digit', async () => {
  const multipart = new FormData();
  multipart.append('a', 'é');
  const answers = [
    await anyone.request('GET', `/webhook/${echo.webhookKey}?a=1&a=2&__proto__=x`),
    await post(echo, new URLSearchParams('a=x+y&b=%26')),
    await post(echo, multipart),
    await post(echo, '{"id":9007199254740993,"price":1.10,"huge":1e999}', {
      'Content-Type': 'application/vnd.shop+json',
    }),
    await post(echo, '<a/>', { 'Content-Type': 'text/xml' }),
  ];
  expect(answers.map(({ bytes }) => String(bytes).slice('{"parameters":'.length, -1))).toEqual([
    '{"a":["1","2"],"__proto__":"x"}',
    '{"a":"x y","b":"&"}',
    '{"a":"é"}',
    '{"id":"9007199254740993","price":1.1,"huge":"1e999"}',
    '{}',
  ]);
});

test.for([['{"a":'], ['['.repeat(500) + ']'.repeat(500)]])('JSON that cannot be read gets 400 (%#)', async ([body]) => {
  expect((await post(echo, body, { 'Content-Type': 'application/json' })).status).toBe(400);
});

test('the three rules are asked in order, and a request that they stop gets 200', async () => {
  const today = new Intl.DateTimeFormat('en-CA', { timeZone: 'Asia/Tokyo' }).format();
  const hook = await addIncoming(admin, 'return { ran: true }', {
    enable: "log('asked'); return { result: parameters.go }",
    active: false,
  });
  const outcome = async (settings, go) => {
    await change(admin, hook, settings);
    const { status, body } = await post(hook, { go });
    const { enableResult, execLog } = (await execRecords(admin, hook)).at(-1);
    return [status, body.ran ?? false, enableResult, execLog];
  };
  expect(await outcome({}, true)).toEqual([200, false, null, '']);
  expect(await outcome({ active: true, effectiveDate: '2999-01-01' }, true)).toEqual([200, false, null, '']);
  expect(await outcome({ effectiveDate: null, expiryDate: '2020-01-01' }, true)).toEqual([200, false, null, '']);
  expect(await outcome({ expiryDate: today }, false)).toEqual([200, false, false, 'asked']);
  expect(await outcome({}, true)).toEqual([200, true, true, 'asked']);
  expect(await outcome({}, 'no boolean')).toEqual([500, false, null, 'asked']);
});

test('it has only the rights that its user is granted, and a 500 tells nothing and keeps nothing', async () => {
  const hook = await addIncoming(
    admin,
    `${noting('rights')} if (parameters.fail) throw new Error('table xyz'); return {}`,
  );
  const denied = await post(hook);
  await grant(admin, hook, { Note: ['POST'] });
  const failed = await post(hook, { fail: true });

  expect([denied.status, failed.status, failed.body]).toEqual([500, 500, denied.body]);
  expect(JSON.stringify(failed.body)).not.toMatch(/xyz|Note|logic/);
  expect(await notes(admin, 'rights')).toBe(0);
  expect((await post(hook)).status).toBe(200);
  expect((await admin.by('Note', 'text')).rights.createdBy).toBe(hook.username);
  expect((await execRecords(admin, hook)).map(({ status, message }) => [status, message])).toEqual([
    ['FAILED', expect.stringContaining('You may not create Note')],
    ['FAILED', expect.stringContaining('table xyz')],
    ['SUCCESS', null],
  ]);
});

test.for(['webhook-id', 'Idempotency-Key'])('a repeated %s runs once, unless the run failed', async (header) => {
  const hook = await addIncoming(
    admin,
    `${noting(header)} if (parameters.fail) throw 1; return { luck: Math.random() }`,
    WRITES_NOTES,
  );
  expect((await post(hook, { fail: true }, { [header]: 'k' })).status).toBe(500);
  const answers = await Promise.all([1, 2, 3].map(() => post(hook, {}, { [header]: 'k' })));

  expect(new Set(answers.map(({ body }) => body.luck)).size).toBe(1);
  expect(await notes(admin, header)).toBe(1);
  expect((await post(echo, { own: 1 }, { [header]: 'k' })).body).toEqual({ parameters: { own: 1 } });
});

test('Standard Webhooks verification takes a fresh signature of this body, by the secret or the one before', async () => {
  const hook = await addIncoming(admin, 'return {}', { verifySignature: true });
  let sent = 0;
  const statusOf = async (secret, { age = 0, body = '{}' } = {}) => {
    const [id, time] = [`msg_${++sent}`, new Date(Date.now() - age * 1000)];
    const signature = `v1,AAAA ${new Webhook(secret).sign(id, time, '{}')}`;
    const headers = {
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(time / 1000)),
      'webhook-signature': signature,
    };
    return (await post(hook, body, headers)).status;
  };
  const first = hook.signingSecret;
  expect([await statusOf(first), await statusOf(first, { body: '{ }' }), await statusOf(first, { age: 400 })]).toEqual([
    200, 401, 401,
  ]);
  expect([await statusOf(echo.signingSecret), (await post(hook)).status]).toEqual([401, 401]);

  const { signingSecret: second } = await admin.post(`/api/integrations/${hook.id}/rotate-secret`);
  expect([await statusOf(first), await statusOf(second)]).toEqual([200, 200]);
  await admin.post(`/api/integrations/${hook.id}/rotate-secret`, { graceSeconds: 0 });
  expect(await statusOf(second)).toBe(401);
});

test("a script can check a sender's own kind of signature", async () => {
  const enable = `
    const wanted = await application.crypto.hmac('sha256', integration.signingSecret, rawBytes);
    return application.crypto.equal(headers['x-hub-signature'], 'sha256=' + wanted);`;
  const hook = await addIncoming(admin, 'return { ran: true }', { enable, signingSecret: 'agreed with them' });
  const body = Buffer.from([0xff, 0, 1]);
  const headers = {
    'X-Hub-Signature': `sha256=${createHmac('sha256', 'agreed with them').update(body).digest('hex')}`,
  };
  const answers = [await post(hook, body, headers), await post(hook, 'other', headers), await post(hook, body)];
  expect(answers.map((answer) => answer.body.ran)).toEqual([true, undefined, undefined]);
});

test('size and rate are limited', async () => {
  const hook = await addIncoming(admin, 'return {}', { extInfo: { maxBodyBytes: 10, requestsPerMinute: 3 } });
  const chunked = await fetch(`${server.url}/webhook/${hook.webhookKey}`, {
    method: 'POST',
    duplex: 'half',
    body: ReadableStream.from([Buffer.alloc(11)]),
  });
  const answers = [chunked, await post(hook, 'x'.repeat(11)), await post(hook, 'x'.repeat(10)), await post(hook)];

  expect(answers.map(({ status }) => status)).toEqual([413, 413, 200, 429]);
  expect(Number(answers[3].headers.get('Retry-After'))).toBeGreaterThan(0);
  await admin.sql(`update _integration_states set "countedSince" = now() - interval '1 minute'`);
  expect((await post(hook)).status).toBe(200);
});

test('a form is read in its charset, and refused where that does not fit', async () => {
  const type = 'application/x-www-form-urlencoded';
  expect((await post(echo, 'a=%E9=&b', { 'Content-Type': `${type}; charset=iso-8859-1` })).body.parameters).toEqual({
    a: 'é=',
    b: '',
  });
  expect((await post(echo, 'a=%E9', { 'Content-Type': type })).status).toBe(400);
});

test('a burst on a slow webhook leaves room for another', async () => {
  const gate = Promise.withResolvers();
  const receiver = await startReceiver(() => gate.promise);
  onTestFinished(receiver.stop);
  const slow = await addIncoming(admin, `await application.http.fetch('${receiver.url}')`);
  const burst = Array.from({ length: 12 }, () => post(slow));
  await expect.poll(() => receiver.requests.length).toBe(3);
  expect([(await post(echo)).status, receiver.requests.length]).toEqual([200, 3]);
  gate.resolve(200);
  expect((await Promise.all(burst)).map(({ status }) => status)).toEqual(Array(12).fill(200));
});

test('an exec record holds no credential, wherever it turns up', async () => {
  const hook = await addIncoming(
    admin,
    'log(headers, rawBody, requestUrl, integration); return { echo: parameters, accessToken: "hidden-5" }',
  );
  const headers = { Authorization: 'Bearer hidden-1-long', Cookie: 'sid=hidden-2-long' };
  await post(
    hook,
    {
      user: { name: 'shown', password: 'hidden-3' },
      inner: '{"token":"hidden-6"}',
      back: 'http://u:hidden-7@127.0.0.1/?sig=hidden-8',
    },
    headers,
    '?api_key=hidden-4&page=7',
  );
  const text = JSON.stringify(await execRecords(admin, hook));

  for (const secret of ['hidden-', hook.webhookKey, hook.signingSecret]) expect(text).not.toContain(secret);
  expect(text).toMatch(/page=7.*shown/);
});

test('Regenerate URL ends the old key, and only administrators read keys', async () => {
  const hook = await addIncoming(admin, 'return {}');
  const result = await run(admin, { name: 'Regenerate URL' }, { objectIds: [hook.id] });
  const renewed = await admin.get(`/api/records/DynamicIntegration/${hook.id}`);
  expect([
    (await post(hook)).status,
    (await post(renewed)).status,
    (await post({ webhookKey: 'guess' })).status,
  ]).toEqual([404, 200, 404]);

  const reader = await admin.newUser('reader', { DynamicIntegration: ['GET'] });
  const shown = [
    result,
    await reader.records('DynamicIntegration'),
    await admin.get('/api/records/DynamicIntegration/export'),
  ];
  expect(JSON.stringify(shown)).not.toMatch(/whk_|whsec_/);
  const search = { conditions: { webhookKey: renewed.webhookKey } };
  expect((await reader.request('POST', '/api/records/DynamicIntegration/search', search)).body.code).toBe(
    'secret_field',
  );
});
