import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addAction, notes, run, SHOP, start } from './actions.ts';

const admin = await newTenant({
  ...SHOP,
  Customer: { name: 'STRING', orders: { type: 'DOMAIN_OBJECT_LIST', to: 'Order', mappedBy: 'customer' } },
  Case: { name: 'STRING', office: { type: 'DOMAIN_OBJECT', to: 'Organization' }, $: { organizationField: 'office' } },
});
const north = await admin.create('Organization', { name: 'North', parent: admin.tenant.rootOrganization });
const clerk = await admin.newUser('clerk', { Order: ['GET'], Case: ['GET'] });
const northern = await admin.newUser('northern', { Order: ['GET'], Case: ['GET'] }, { organization: north });
const order = await admin.create('Order', { number: 'A', status: 'NEW' });

const listed = async (user, query) => (await user.get(`/api/actions?${query}`)).items;
const offers = async (user, action, query = 'model=Order') =>
  (await listed(user, query)).some(({ id }) => id === action.id);
const refusal = async (...args) => {
  const { status, body } = await start(...args);
  return `${status} ${body.code}`;
};

test('a list follows the selection, the groups and the order', async () => {
  const group = await admin.create('DynamicActionGroup', { name: 'More', displaySequence: 2 });
  const add = (name, mode, binding, more) => addAction(admin, '', { model: 'Note', name, mode, binding, ...more });
  await add('last', 'OBJECT_SINGLE_MULTIPLE', { displaySequence: 3 });
  await add('grouped 2', 'OBJECT_SINGLE', { displaySequence: 9, group });
  await add('grouped 1', 'OBJECT_MULTIPLE', { displaySequence: 0, group });
  await add('first', 'OBJECT_SINGLE', { displaySequence: 1 });
  await add(
    'all',
    'class level',
    {},
    { confirmType: 'DISPLAY_CONFIRM', confirmMessage: 'Sure?', extInfo: { refreshPage: false } },
  );
  const ids = [(await admin.create('Note', {})).id, (await admin.create('Note', {})).id];
  const summary = async (query) =>
    (await listed(admin, query)).map(({ label, group, fits }) => [label, group?.label, fits]);

  expect(await listed(admin, 'model=Note')).toMatchObject([
    {
      name: 'all',
      confirmType: 'DISPLAY_CONFIRM',
      confirmMessage: 'Sure?',
      extInfo: { displayLabel: true, refreshPage: false },
    },
  ]);
  expect(await summary(`model=Note&objectIds=${ids[0]}`)).toEqual([
    ['first', undefined, true],
    ['grouped 2', 'More', true],
    ['last', undefined, true],
  ]);
  expect(await summary(`model=Note&objectIds=${ids}`)).toEqual([
    ['first', undefined, false],
    ['grouped 1', 'More', true],
    ['grouped 2', 'More', false],
    ['last', undefined, true],
  ]);
});

test.for([
  [{ enableRoles: 'ROLE_OTHER, CLERK' }, [true, false]],
  [{ enableRoles: '[ROLE_OTHER,ROLE_CLERK]' }, [true, false]],
  [{ enableRoles: 'ROLE_USER' }, [true, true]],
  [{ organization: north }, [false, true]],
])('%j is for the clerk and the northerner: %j', async ([settings, expected]) => {
  const action = await addAction(admin, '', settings);
  const users = [clerk, northern, admin];
  expect(await Promise.all(users.map((user) => offers(user, action)))).toEqual([...expected, true]);
  const statuses = await Promise.all(users.map(async (user) => (await start(user, action)).status));
  expect(statuses).toEqual([...expected, true].map((may) => (may ? 200 : 403)));
});

test('a run needs a bound model, and records that the caller can read', async () => {
  const action = await addAction(admin, '', { model: 'Case', mode: 'OBJECT_SINGLE' });
  const objectIds = [(await admin.create('Case', { office: north })).id];

  expect((await run(northern, action, { objectIds })).status).toBe('SUCCESS');
  expect(await refusal(clerk, action, { objectIds })).toBe('404 record_not_found');
  expect(await refusal(clerk, action, { model: 'Order', objectIds: [order.id] })).toBe('422 action_not_bound');
  expect(await refusal(clerk, await addAction(admin, '', { model: 'Customer' }))).toBe('403 forbidden');
  expect(await refusal(clerk, { name: 'nothing' })).toBe('404 action_not_found');
});

test('enable logic decides in the list and again at the run', async () => {
  const action = await addAction(admin, "await application.records.update('Order', object, { status: 'SENT' })", {
    mode: 'OBJECT_SINGLE',
    enable: "return { result: objects[0].status === 'NEW', message: 'It has been sent.' }",
  });
  const selection = `model=Order&objectIds=${order.id}`;
  expect(await offers(clerk, action, selection)).toBe(true);
  await run(clerk, action, { objectIds: [order.id] });

  expect(await offers(clerk, action, selection)).toBe(false);
  expect(await start(clerk, action, { objectIds: [order.id] })).toMatchObject({
    status: 409,
    body: { code: 'action_disabled', detail: expect.stringContaining('It has been sent.') },
  });
});

test('of several clicks at once, enable logic lets one through', async () => {
  const action = await addAction(admin, "await application.records.create('Note', { text: 'invoice' })", {
    mode: 'OBJECT_SINGLE',
    enable: "return { result: !(await application.records.count('Note', { text: 'invoice' })) }",
  });
  const answers = await Promise.all(Array.from({ length: 5 }, () => start(admin, action, { objectIds: [order.id] })));
  expect(answers.filter(({ body }) => body.status === 'SUCCESS')).toHaveLength(1);
  expect(await notes(admin, 'invoice')).toBe(1);
});

test.for([
  ["return { result: 'yes' }", 'must return { result: true }'],
  ["await application.records.create('Note', {}); return true", 'cannot write'],
])('enable logic that says %j disables, and administrators see why', async ([enable, problem]) => {
  const action = await addAction(admin, '', { enable });
  expect(await offers(clerk, action)).toBe(false);
  expect((await listed(admin, 'model=Order')).find(({ id }) => id === action.id).problem).toContain(problem);
  expect(await refusal(admin, action)).toBe('409 action_disabled');
});

test("enable logic reads with the viewer's rights", async () => {
  const action = await addAction(admin, '', { enable: "return (await application.records.count('Note')) >= 0" });
  expect([await offers(admin, action), await offers(clerk, action)]).toEqual([true, false]);
});

test('ownerInfo reaches both logics, for an owner that the caller can read', async () => {
  const action = await addAction(admin, 'return { execResult: ownerInfo }', { enable: 'return ownerInfo !== null' });
  const { id } = await admin.create('Customer', { name: 'Owner' });
  const ownerInfo = { ownerId: id, ownerClassName: 'Customer', columnNameInOwnerClass: 'orders' };

  expect(await offers(admin, action)).toBe(false);
  expect(await offers(admin, action, `model=Order&${new URLSearchParams(ownerInfo)}`)).toBe(true);
  expect(JSON.parse((await run(admin, action, { ownerInfo })).execResult)).toEqual(ownerInfo);
  expect(await refusal(clerk, action, { ownerInfo })).toBe('403 forbidden');
  expect(await refusal(admin, action, { ownerInfo: { ...ownerInfo, columnNameInOwnerClass: 'name' } })).toBe(
    '422 invalid_owner',
  );
});
