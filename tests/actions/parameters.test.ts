import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addAction, run, SHOP, start } from './actions.ts';

const admin = await newTenant(SHOP);
const clerk = await admin.newUser('clerk', { Order: ['GET'] });
const customer = await admin.create('Customer', { name: 'Acme' });
const action = await addAction(admin, 'return { execResult: parameters }', {
  parameters: {
    reason: {
      type: 'STRING',
      required: true,
      displaySequence: 1,
      extInfo: { rules: [{ rule: 'MaxLength', arguments: { MaxAllowed: 5 } }] },
    },
    amount: { type: 'BIG_DECIMAL', extInfo: { scale: 2 } },
    day: 'LOCAL_DATE',
    tags: { type: 'STRING', options: ['red', 'blue'], multiple: true },
    customer: { type: 'OBJECT', to: 'Customer' },
    fixed: { type: 'INTEGER', editable: false },
  },
});

const problemsWith = async (user, parameters, of = action) =>
  (await start(user, of, { parameters })).body.problems.map(({ column, code }) => `${column} ${code}`);

test('the list describes them in order', async () => {
  const { parameters } = (await clerk.get('/api/actions?model=Order')).items[0];
  expect(parameters.map(({ name }) => name)).toEqual(['reason', 'amount', 'day', 'tags', 'customer', 'fixed']);
  expect(parameters[0]).toMatchObject({ required: true, type: 'STRING', rules: [{ rule: 'MaxLength' }] });
  expect(parameters[4]).toMatchObject({ type: 'DOMAIN_OBJECT', model: 'Customer', multiple: false });
});

test('a script gets them typed, with exact digits and whole records', async () => {
  const body = `{"parameters":{"df_reason":"late","amount":90071992547409931.1,"day":"2026-02-03","tags":["RED"],"customer":${customer.id}}}`;
  expect(JSON.parse((await run(admin, action, body)).execResult)).toEqual({
    reason: 'late',
    amount: '90071992547409931.10',
    day: '2026-02-03',
    tags: ['red'],
    customer: { ...customer, label: 'Acme' },
    fixed: null,
  });
});

test('a day may be given as an instant, and a fault names its field', async () => {
  const { execResult } = await run(admin, action, { parameters: { reason: 'a', day: '2022-08-01T23:29:00.614Z' } });
  expect(JSON.parse(execResult).day).toBe('2022-08-01');
  expect((await start(admin, action, { parameters: { reason: 'a', amount: 'x' } })).body.detail).toMatch(
    /^amount: "x"/,
  );
});

test('a refusal names every fault, and no run is recorded', async () => {
  const before = await admin.count('DynamicActionExecRecord');
  expect(
    await problemsWith(admin, {
      amount: 'lots',
      day: '2026-02-30',
      tags: ['green'],
      customer: 999,
      fixed: 1,
      resaon: 'x',
    }),
  ).toEqual([
    expect.stringMatching(/^amount /),
    expect.stringMatching(/^day /),
    'tags invalid_option',
    'resaon unknown_field',
    'customer not_found',
    'fixed not_editable',
    'reason required',
  ]);
  expect(await problemsWith(admin, { reason: 'too long' })).toEqual([expect.stringMatching(/^reason /)]);
  expect(await problemsWith(admin, { reason: 'a', df_reason: 'b' })).toEqual(['reason duplicate_field']);
  expect(await problemsWith(clerk, { reason: 'a', customer: customer.id })).toEqual(['customer forbidden']);
  expect(await admin.count('DynamicActionExecRecord')).toBe(before);
});

test("a FILE parameter lets its users upload, and takes nobody else's file", async () => {
  const upload = (user) => user.request('POST', '/api/files?name=a.txt', 'hello');
  expect((await upload(clerk)).status).toBe(403);
  const reader = await addAction(admin, 'return (await application.files.read(parameters.scan)).text', {
    parameters: { scan: 'FILE' },
  });

  expect((await run(clerk, reader, { parameters: { scan: (await upload(clerk)).body.id } })).execResult).toBe('hello');
  expect(await problemsWith(clerk, { scan: (await upload(admin)).body.id }, reader)).toEqual(['scan not_found']);
});

test('a password reaches the script and stays in no record', async () => {
  const login = await addAction(admin, 'log(parameters); return [parameters.pin.length, parameters.pin]', {
    enableAsync: true,
    parameters: { pin: { type: 'STRING', displayComponentType: 'Password' } },
  });
  const result = await run(admin, login, { parameters: { pin: 'open-sesame' } });

  expect(result.execResult).toBe('[11,"********"]');
  expect(JSON.stringify(await admin.sql('select * from "DynamicActionExecRecord"'))).not.toContain('sesame');
  expect((await admin.request('POST', `/api/action-runs/${result.id}/rerun`)).body.detail).toBe(
    'pin was not kept. Give it again in "parameters".',
  );
});

test('an instance needs its owner, sound rules, and a definition that the owner does not have yet', async () => {
  const { reason } = await admin.by('DynamicFieldDefinition', 'name');
  const other = await addAction(admin, '');
  const refusal = async (values) =>
    (await admin.request('POST', '/api/records/DynamicFieldInstance', { dynamicField: reason, ...values })).body.detail;

  expect(await refusal({ type: 'ACTION_PARAMETER_FIELD' })).toContain('needs its action');
  expect(await refusal({ action })).toContain('already has the field "reason"');
  expect(await refusal({ action: other, extInfo: { rules: [{ rule: 'MaxLenght' }] } })).toContain('MaxLength');
});
