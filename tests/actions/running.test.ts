import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addAction, addLogic, messagesAbout, notes, run, SHOP, start } from './actions.ts';

const admin = await newTenant(SHOP);
const clerk = await admin.newUser('clerk', { Order: ['GET'] });
const [first, second] = [await admin.create('Order', { number: 'A' }), await admin.create('Order', { number: 'B' })];

const echo = await addAction(admin, 'return JSON.parse(parameters.json)', { parameters: { json: 'STRING' } });
const returning = (value) => run(admin, echo, { parameters: { json: JSON.stringify(value) } });

test("a script sees its variables, and writes with every right in the caller's name", async () => {
  const code = `
    log('working on', objectIds);
    await application.records.create('Note', { text: 'seen' });
    return { execResult: [action.mode, objectType.shortName, objects.map((o) => o.number), object, userContext.username] };`;
  const action = await addAction(admin, code, { mode: 'OBJECT_MULTIPLE' });
  const { status, body } = await start(clerk, action, { model: 'order', objectIds: [second.id, String(first.id)] });

  expect(status).toBe(200);
  expect(body).toMatchObject({
    status: 'SUCCESS',
    execLog: `working on [${second.id},${first.id}]`,
    redirect: null,
    download: null,
  });
  expect(JSON.parse(body.execResult)).toEqual(['OBJECT_MULTIPLE', 'Order', ['B', 'A'], null, 'clerk']);
  expect((await admin.by('Note', 'text')).seen.createdBy).toBe('clerk');
  expect(await admin.get(`/api/records/DynamicActionExecRecord/${body.id}`)).toMatchObject({
    status: 'SUCCESS',
    createdBy: 'clerk',
  });
  expect(await messagesAbout(clerk, body)).toEqual([]);
});

test.for([
  ['OBJECT_SINGLE', [422, 200, 422]],
  ['OBJECT_SINGLE_MULTIPLE', [422, 200, 200]],
  ['OBJECT_MULTIPLE', [422, 422, 200]],
  ['CLASS_LEVEL', [200, 422, 422]],
])('%s answers %j to no, one and two records', async ([mode, statuses]) => {
  const action = await addAction(admin, '', { mode });
  const selections = [[], [first.id, first.id], [first.id, second.id]];
  const answers = await Promise.all(selections.map((objectIds) => start(admin, action, { objectIds })));
  expect(answers.map(({ status }) => status)).toEqual(statuses);
});

test.for([
  [
    "throw new CustomLogicWarningException('Low stock', { left: 2 })",
    'SUCCESS_WITH_WARNING',
    '{"left":2}',
    'Low stock',
    1,
  ],
  ["throw new CustomLogicWarningException('Hm', { execResult: 'half' })", 'SUCCESS_WITH_WARNING', 'half', 'Hm', 1],
  ["throw new CustomLogicInterruptException('Not today')", 'FAILED', null, 'Not today', 0],
  ['null.x', 'FAILED', null, 'at line 2: TypeError', 0],
  ["return { redirect: 'javascript:alert(1)' }", 'FAILED', null, 'The redirect must be', 0],
  ['return { download: 99999 }', 'FAILED', null, 'does not exist', 0],
  ['for (;;);', 'FAILED', null, 'did not finish within 1000 ms', 0],
])('%s ends as %s', async ([ending, status, execResult, message, kept]) => {
  const code = `log('before'); await application.records.create('Note', { text: action.name });\n${ending}`;
  const action = await addAction(admin, code, { extInfo: { timeoutSeconds: ending.startsWith('for') ? 1 : 20 } });
  const result = await run(admin, action);
  expect(result).toMatchObject({ status, execResult, message: expect.stringContaining(message) });
  expect(result.execLog).toBe(`before\n${result.message}`);
  expect(await notes(admin, action.name)).toBe(kept);
});

test.for([
  ['plain', { execResult: 'plain' }],
  [{ total: 5 }, { execResult: '{"total":5}' }],
  [{ execResult: 'a\0b' }, { execResult: 'a\uFFFDb' }],
  [{ redirect: '/wizard/4?name=x' }, { status: 'SUCCESS', redirect: '/wizard/4?name=x' }],
  [{ redirect: 'https://shop.example/a' }, { status: 'SUCCESS', redirect: 'https://shop.example/a' }],
  ...['//other.example', '/\\other.example', '/\t/other.example', 'data:text/html,x', 5].map((redirect) => [
    { redirect },
    { status: 'FAILED', redirect: null },
  ]),
  [
    { execresult: 'a', redirect: '/a' },
    { status: 'FAILED', message: expect.stringContaining('"execResult"?') },
  ],
  [{ download: 'report.csv' }, { status: 'FAILED', message: expect.stringContaining('must be a file') }],
])('returning %j gives %j', async ([value, expected]) => {
  expect(await returning(value)).toMatchObject(expected);
});

test('a download is for its submitter and those who see all runs', async () => {
  const action = await addAction(
    admin,
    "return { download: await application.files.create({ name: 'r.csv', data: 'a,b' }) }",
  );
  const other = await admin.newUser('other', { Order: ['GET'] });
  const auditor = await admin.newUser('auditor', { DynamicActionExecRecord: ['GET'] });
  const { id, download } = await run(clerk, action);

  expect(download).toMatchObject({ label: 'r.csv', mimeType: 'text/csv', size: 3 });
  const statusesOf = (path) =>
    Promise.all([clerk, auditor, other].map(async (user) => (await user.request('GET', path)).status));
  expect(await clerk.get(download.url)).toBe('a,b');
  expect(await statusesOf(download.url)).toEqual([200, 200, 404]);
  expect(await statusesOf(`/api/action-runs/${id}`)).toEqual([200, 200, 404]);
  expect((await other.get('/api/action-runs')).total).toBe(0);
  expect((await auditor.request('POST', `/api/action-runs/${id}/cancel`)).status).toBe(403);
});

test('an Idempotency-Key runs an action once, and cannot serve another request', async () => {
  const action = await addAction(admin, "await application.records.create('Note', { text: 'once' })", {
    mode: 'OBJECT_SINGLE',
  });
  const send = ({ id }) => start(admin, action, { objectIds: [id] }, { 'Idempotency-Key': 'k' });
  const answers = await Promise.all([send(first), send(first), send(first)]);

  expect(answers.map(({ body }) => [body.id, body.status])).toEqual(Array(3).fill([answers[0].body.id, 'SUCCESS']));
  expect(await notes(admin, 'once')).toBe(1);
  expect((await send(second)).body.code).toBe('idempotency_key_reused');
});

test('more runs than there are sandboxes change one record at once, and lose no update', async () => {
  const code = "log('try'); await application.records.update('Order', object, { qty: object.qty + 1 })";
  const action = await addAction(admin, code, { mode: 'OBJECT_SINGLE' });
  const order = await admin.create('Order', { qty: 0 });
  const runs = await Promise.all(Array.from({ length: 15 }, () => run(admin, action, { objectIds: [order.id] })));

  expect(runs.map(({ status, execLog }) => [status, execLog])).toEqual(Array(15).fill(['SUCCESS', 'try']));
  expect((await admin.get(`/api/records/Order/${order.id}`)).qty).toBe(15);
});

test('tuning a script gives it the instruction and the earlier result', async () => {
  const action = await addAction(admin, "return tuning ? tuning.execResult + tuning.instruction : 'a'", {
    supportFineTuning: true,
  });
  const { id } = await run(admin, action);
  expect(await admin.post(`/api/action-runs/${id}/tune`, { instruction: 'b' })).toMatchObject({
    execResult: 'ab',
    tuningOf: id,
  });
  const untunable = await admin.request('POST', `/api/action-runs/${(await returning(1)).id}/tune`, {
    instruction: 'b',
  });
  expect(untunable.body.code).toBe('not_tunable');
});

test('an action needs core logic and sound settings, and takes its parts along when it goes', async () => {
  const create = async (values) =>
    (await admin.request('POST', '/api/records/DynamicAction', { name: 'x', ...values })).body.detail;
  expect(await create({})).toBe('Core logic is required.');
  expect(await create({ coreLogic: await addLogic(admin, ''), extInfo: { refreshpage: false } })).toContain(
    '"refreshPage"',
  );

  const action = await addAction(admin, '', { parameters: { gone: 'STRING' } });
  const result = await run(admin, action);
  await admin.call('DELETE', `/api/records/DynamicAction/${action.id}`);
  expect(await admin.by('DynamicFieldInstance', 'label')).not.toHaveProperty('gone');
  expect(await admin.get(`/api/action-runs/${result.id}`)).toEqual(result);
  expect((await admin.request('POST', `/api/action-runs/${result.id}/rerun`)).body.code).toBe('action_not_found');
});
