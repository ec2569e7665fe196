import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addHook, hooked } from './hooks.ts';

const admin = await newTenant({ Audit: { text: 'STRING' } });
const audit = (text) => `await application.records.create('Audit', { text: ${text} });`;
const audits = async (prefix) =>
  (await admin.records('Audit')).map(({ text }) => text).filter((text) => text.startsWith(prefix));

test('each moment gets its variables, in order', async () => {
  const one = audit('["all", hookType, object.id === null, object.qty, userContext.username].join()');
  const two = audit('["all", hookType, oldObject.qty, newObject.qty].join()');
  const { model, path } = await hooked(admin, {
    AFTER_CREATE: one,
    BEFORE_CREATE: one,
    BEFORE_UPDATE: two,
    AFTER_UPDATE: two,
    BEFORE_DELETE: one,
    AFTER_DELETE: one,
  });
  const record = await admin.create(model, { code: 'A', qty: 1 });
  await admin.call('PATCH', path(record), { qty: 1 });
  await admin.call('PATCH', path(record), { qty: 2 });
  await admin.call('DELETE', path(record));
  expect(await audits('all')).toEqual([
    'all,BEFORE_CREATE,true,1,admin',
    'all,AFTER_CREATE,false,1,admin',
    'all,BEFORE_UPDATE,1,2',
    'all,AFTER_UPDATE,1,2',
    'all,BEFORE_DELETE,false,2,admin',
    'all,AFTER_DELETE,false,2,admin',
  ]);
});

test('before-hooks see defaults and each other, and the rules see what they set', async () => {
  const fields = {
    total: {
      type: 'BIG_DECIMAL',
      scale: 2,
      nullable: false,
      editable: false,
      rules: [{ rule: 'IsNumber', arguments: { MaxAllowed: 10 } }],
    },
    price: { type: 'BIG_DECIMAL', default: '0.10' },
  };
  const { model, path } = await hooked(
    admin,
    [
      ['BEFORE_CREATE', 'object.total = new Decimal(object.price).times(object.qty)'],
      ['BEFORE_CREATE', 'object.note = "costs " + object.total'],
      ['BEFORE_UPDATE', 'newObject.total = new Decimal(newObject.price).times(newObject.qty)'],
    ],
    fields,
  );
  const record = await admin.create(model, { qty: 3 });
  expect(record).toMatchObject({ total: '0.30', note: 'costs 0.30' });
  expect(await admin.call('PATCH', path(record), { qty: 4 })).toMatchObject({ total: '0.40' });
  expect((await admin.request('POST', path(), { qty: 101 })).body.problems).toMatchObject([{ column: 'total' }]);
  const job = await admin.load(model, 'qty\nmany\n');
  expect((await admin.rows(job))[0].problems.map(({ column }) => column)).toEqual(['qty']);
});

test.each(['BEFORE_CREATE', 'AFTER_CREATE'])(
  'an interrupt in %s undoes the save and what its hooks wrote',
  async (type) => {
    const { model, path, execRecords } = await hooked(admin, {
      [type]: `${audit('"undone"')} log('checking'); throw new CustomLogicInterruptException('Not today')`,
    });
    expect(await admin.request('POST', path(), { code: 'A' })).toMatchObject({
      status: 422,
      body: { code: 'hook_interrupted', detail: 'Not today' },
    });
    expect([await admin.count(model), await audits('undone')]).toEqual([0, []]);
    expect(await execRecords()).toMatchObject([
      { status: 'INTERRUPTED', message: 'Not today', execLog: '[A] checking\n[A] Not today\n' },
    ]);
  },
);

test('a warning lets the write through, with what the hook set until then', async () => {
  const warn = 'throw new CustomLogicWarningException("Mind this")';
  const { model, path } = await hooked(admin, { BEFORE_CREATE: `object.qty = 7; ${warn}`, AFTER_DELETE: warn });
  const record = await admin.create(model, { code: 'A' });
  expect(record).toMatchObject({ qty: 7, '@warnings': ['Mind this'] });
  expect(await admin.request('DELETE', path(record))).toMatchObject({
    status: 200,
    body: { '@warnings': ['Mind this'] },
  });
  expect(await admin.count(model)).toBe(0);
});

test.each([
  ['\nnull.x', /line 2/],
  ['object.qty = "many"', /set a value that cannot be stored in qty\. "many"/],
  ['object.big = 2 ** 53 + 2', /big/i],
  ['object.colour = "red"', /has no field "colour"/],
  ['await application.records.create("$MODEL", {})', /^The logic "[^"]+" failed: Scripts set each other off/],
])('the broken hook %j fails the save and says why', async (code, message) => {
  const { model, path } = await hooked(admin, { BEFORE_CREATE: code }, { big: 'LONG' });
  expect((await admin.request('POST', path(), { code: 'A' })).body).toMatchObject({
    code: 'hook_failed',
    detail: expect.stringMatching(message),
  });
  expect(await admin.count(model)).toBe(0);
});

test('an after-hook may save its own record, and a before-hook is told not to', async () => {
  const { model, path } = await hooked(admin, {
    AFTER_CREATE: 'await application.records.update("$MODEL", object.id, { note: "no. " + object.id })',
    BEFORE_UPDATE: 'if (newObject.qty === 5) await application.records.update("$MODEL", newObject.id, { qty: 6 })',
  });
  const record = await admin.create(model, { code: 'A' });
  expect(record).toMatchObject({ note: `no. ${record.id}`, version: 1 });
  expect((await admin.request('PATCH', path(record), { qty: 5 })).body.problems).toMatchObject([
    { code: 'hook_conflict' },
  ]);
});

test("a hook has the tenant's rights in the caller's name, and applies in and below its organization", async () => {
  const north = await admin.create('Organization', { name: 'North' });
  const { model } = await hooked(admin, {});
  await addHook(admin, model, 'AFTER_CREATE', audit('"org " + object.code'), { organization: north });
  const branch = await admin.create('Organization', { name: 'Branch', parent: north });
  const clerk = await admin.newUser('clerk', { [model]: ['POST'] }, { organization: branch });
  await clerk.create(model, { code: 'below' });
  await admin.create(model, { code: 'above' });
  expect((await admin.records('Audit')).filter(({ text }) => text.startsWith('org'))).toMatchObject([
    { text: 'org below', createdBy: 'clerk' },
  ]);
});

test('an edit to a hook or its logic holds from the next save', async () => {
  const { model } = await hooked(admin, {});
  const hook = await addHook(admin, model, 'before create', 'object.qty = 1');
  const qty = async () => (await admin.create(model, {})).qty;
  expect(await qty()).toBe(1);
  await admin.call('PATCH', `/api/records/DynamicLogic/${hook.coreLogic.id}`, { code: 'object.qty = 2 as number' });
  expect(await qty()).toBe(2);
  await admin.call('PATCH', `/api/records/DynamicObjectHook/${hook.id}`, { active: false });
  expect(await qty()).toBe(null);
  await expect(addHook(admin, 'DynamicObjectHook', 'BEFORE_UPDATE', 'return')).rejects.toThrow('cannot have hooks');
});

test('a hook sees the lists that the save leaves alone, and no password', async () => {
  const entry = await admin.create('Audit', { text: 'listed' });
  const { model, path } = await hooked(
    admin,
    { BEFORE_UPDATE: 'newObject.note = JSON.stringify(newObject.entries)' },
    { entries: { type: 'DOMAIN_OBJECT_LIST', to: 'Audit' } },
  );
  const record = await admin.create(model, { entries: [entry] });
  expect(await admin.call('PATCH', path(record), { qty: 1 })).toMatchObject({
    note: `[{"id":${entry.id}}]`,
    entries: [{ label: 'listed' }],
  });
  await addHook(admin, 'User', 'BEFORE_CREATE', 'object.name = String("password" in object)');
  expect((await admin.newUser('quiet')).user.name).toBe('false');
});

test.each([
  ['AFTER_CREATE', 'await application.records.get("$RATE", 1)'],
  ['BEFORE_CREATE', '(await application.records.find("$RATE", { code: "R" }))[0]'],
])('concurrent %s hooks that read a record and update it lose nothing', async (type, read) => {
  const rates = await hooked(admin, {});
  const rate = await admin.create(rates.model, { code: 'R', qty: 0 });
  const code = `const r = ${read}; await application.records.update("$RATE", r.id, { qty: r.qty + 1 });
    await application.records.update("$RATE", r.id, { note: "was " + r.qty })`;
  const { model } = await hooked(admin, { [type]: code.replaceAll('$RATE', rates.model) });
  await Promise.all(Array.from({ length: 20 }, () => admin.create(model, {})));
  expect(await admin.get(rates.path(rate))).toMatchObject({ qty: 20, note: 'was 19' });
  expect(await admin.count(model)).toBe(20);
});

test.each([
  ['"Closed"', /^Closed$/],
  ['', /^The hook ".+ BEFORE_CREATE \d+" refused this record\.$/],
])('an inner interrupt with (%s) stays an interrupt', async (argument, message) => {
  const inner = await hooked(admin, { BEFORE_CREATE: `throw new CustomLogicInterruptException(${argument})` });
  const { path } = await hooked(admin, { AFTER_CREATE: `await application.records.create('${inner.model}', {})` });
  expect((await admin.request('POST', path(), {})).body).toMatchObject({
    code: 'hook_interrupted',
    detail: expect.stringMatching(message),
  });
});

test('a hook can name the field that it objects to', async () => {
  const shop = await newTenant({ Tin: { size: { type: 'INTEGER', label: 'Net size' } } });
  await addHook(shop, 'Tin', 'BEFORE_CREATE', "throw new CustomLogicInterruptException('Too big.', { field: 'size' })");
  expect((await shop.request('POST', '/api/records/Tin', { size: 9 })).body.problems).toMatchObject([
    { column: 'size' },
  ]);
  expect(await shop.rows(await shop.load('Tin', 'Net size\n9\n'))).toMatchObject([
    { problems: [{ column: 'Net size', value: '9' }] },
  ]);
});
