import { expect, test } from 'vitest';
import { notes, SHOP } from '../actions/actions.ts';
import { newTenant } from '../support/tenant.ts';
import {
  addWizard,
  back,
  cancel,
  execRecords,
  read,
  refusal,
  start,
  submit,
  tryStart,
  trySubmit,
  walk,
} from './wizards.ts';

const admin = await newTenant(SHOP);
const [clerk, reader] = await Promise.all([admin.newUser('clerk'), admin.newUser('reader', { Customer: ['GET'] })]);
const [ada, bob] = [await admin.create('Customer', { name: 'Ada' }), await admin.create('Customer', { name: 'Bob' })];

/** Its first step writes a note, and then runs the code that it is given. */
const scripted = await addWizard(admin, {
  First: {
    fields: { code: 'STRING' },
    code: `await application.records.create('Note', { text: formValues.df_code });
      return new Function('formValues', formValues.df_code)(formValues);`,
  },
  Second: {
    fields: {
      colour: 'STRING',
      customer: { type: 'DOMAIN_OBJECT', to: 'Customer' },
      total: { type: 'INTEGER', editable: false },
    },
    code: 'return { message: JSON.stringify({ formValues, convertedValues }) }',
  },
  Third: {},
});
const after = (code, client = admin) => walk(client, scripted, { code });

const order = await addWizard(admin, {
  What: {
    fields: {
      name: {
        type: 'STRING',
        required: true,
        extInfo: { rules: [{ rule: 'MaxLength', arguments: { MaxAllowed: 5 } }] },
      },
      value: 'INTEGER',
      price: 'BIG_DECIMAL',
      tags: { type: 'STRING', multiple: true },
      customer: { type: 'DOMAIN_OBJECT', to: 'Customer' },
    },
  },
  Confirm: {
    fields: { sure: 'BOOLEAN' },
    code: `const { name, value, customer } = convertedValues;
      await application.records.create('Order', { number: name, qty: value, customer });
      log(wizard.name, step.name, userContext.username, customer.name, formValues.df_customer);`,
  },
});

test("a wizard is walked to its end, and its logic writes with every right in the caller's name", async () => {
  const first = await start(reader, order);
  expect(first).toMatchObject({ status: 'RUNNING', formValues: {}, message: null, canGoBack: false });
  expect(first.step.fields[0]).toMatchObject({ key: 'df_name', required: true, rules: [{ rule: 'MaxLength' }] });
  const given = { df_name: 'A-1', 'df_shop.sales.Order_value': 3, price: '1.234', df_customer: ada.id };
  const second = await submit(reader, first, given);
  expect(second).toMatchObject({
    step: { name: 'Confirm' },
    steps: [{ done: true }, { done: false }],
    canGoBack: true,
  });
  const customer = { id: ada.id, label: 'Ada' };
  expect(second.formValues).toEqual({
    df_name: 'A-1',
    df_value: 3,
    df_price: '1.234',
    df_tags: [],
    df_customer: customer,
  });

  const last = await submit(reader, second, { ...second.formValues, df_sure: true });
  expect(last).toMatchObject({ status: 'COMPLETED', outcome: 'SUCCESS', formValues: { df_sure: true } });
  expect(await admin.records('Order')).toMatchObject([{ number: 'A-1', qty: 3, customer, createdBy: 'reader' }]);
  expect(await execRecords(admin, last)).toMatchObject([
    { wizard: order.name, step: 'What', status: 'SUCCESS', nextStep: 'Confirm', createdBy: 'reader' },
    { step: 'Confirm', nextStep: null, execLog: `${order.name} Confirm reader Ada ${ada.id}` },
  ]);
  expect(refusal(await trySubmit(reader, second, {}))).toEqual([409, 'run_ended']);
});

test('the URL and the body fill in the first step, whose wizard may be named by its id', async () => {
  const query = 'name=test&value=10&tags=[a,b]&price=1';
  const run = await start(admin, { name: order.id }, { query, formValues: { df_price: 2.5 } });
  expect(run.formValues).toEqual({ df_name: 'test', df_value: 10, df_tags: ['a', 'b'], df_price: '2.5' });
  expect((await submit(admin, run)).formValues).toMatchObject(run.formValues);
  expect((await start(admin, order, { query: 'tags=a&tags=b' })).formValues).toEqual({ df_tags: ['a', 'b'] });
  const bad = await tryStart(clerk, order, { query: `value=ten&sure=true&name=too+long&customer=${ada.id}` });
  expect([bad.status, ...bad.body.problems.map(({ column }) => column)]).toEqual([
    422,
    'df_value',
    'sure',
    'df_customer',
    'df_name',
  ]);
});

test('a start that repeats an Idempotency-Key gives the same run', async () => {
  const headers = { 'Idempotency-Key': 'once' };
  const [one, two] = await Promise.all([1, 2].map(() => start(admin, order, { query: 'name=a', headers })));
  expect(two.id).toBe(one.id);
  expect(refusal(await tryStart(admin, order, { query: 'name=b', headers }))).toEqual([422, 'idempotency_key_reused']);
});

test('bad values and fields of other steps are refused by name', async () => {
  const first = await start(admin, order);
  expect(refusal(await trySubmit(admin, first, { df_value: true, df_sure: true, df_nope: 1 }))).toEqual([
    422,
    'df_sure not_on_step',
    'df_value wrong_type',
    'df_nope unknown_field',
    'df_name required',
  ]);
  const second = await submit(admin, first, { name: 'B-1' });
  const changed = { ...second.formValues, df_name: 'B-2' };
  expect(refusal(await trySubmit(admin, second, changed))).toEqual([422, 'df_name not_on_step']);
  expect(await read(admin, second)).toEqual(second);
});

test.for([
  [
    'return { message: "Mind this" }',
    { step: { name: 'Second' }, message: 'Mind this', outcome: 'SUCCESS_WITH_WARNING' },
  ],
  [
    'throw new CustomLogicWarningException("Mind that", { nextStepName: "Third" })',
    { step: { name: 'Third' }, message: 'Mind that' },
  ],
  ['return { complete: true }', { status: 'COMPLETED', message: null }],
  [
    'return { formValues: { df_code: "new", total: "7", mine: [1] } }',
    { formValues: { df_code: 'new', df_total: 7, mine: [1] } },
  ],
  ['formValues.df_colour = "red"; return { formValues }', { formValues: { df_colour: 'red' } }],
  ['formValues.df_colour = "blue"; return formValues', { formValues: { df_colour: 'blue' } }],
])('`%s` moves on and keeps its writes', async ([code, expected]) => {
  expect(await after(code)).toMatchObject(expected);
  expect(await notes(admin, code)).toBe(1);
});

test.for([
  ['throw new CustomLogicInterruptException("Not so")', 'INTERRUPTED', 'Not so'],
  ['missing()', 'FAILED', 'missing is not defined'],
  ['return { nextStepName: "Thrid" }', 'FAILED', 'no step "Thrid". Did you mean "Third"?'],
  ['return { nextStep: "Third" }', 'FAILED', 'Write nextStepName'],
  ['return { formValues: { df_total: "many" } }', 'FAILED', 'formValues.df_total'],
  ['return { options: [{ fieldName: "code", options: [] }] }', 'FAILED', 'no field of the step "Second"'],
  ['return { metas: [{ title: "Nameless" }] }', 'FAILED', 'metas.0: It needs a key'],
])('`%s` stays on the step and keeps no writes', async ([code, outcome, said]) => {
  const run = await after(code);
  const message = expect.stringContaining(said);
  expect(run).toMatchObject({
    status: 'RUNNING',
    step: { name: 'First' },
    formValues: { df_code: code },
    outcome,
    message,
  });
  expect(await notes(admin, code)).toBe(0);
  expect(await execRecords(admin, run)).toMatchObject([{ status: outcome, message }]);
});

test('options and metas shape the next step, and bind the user', async () => {
  const result = {
    formValues: { df_colour: 'pink', df_total: 7, mine: { a: 1 } },
    options: [
      { fieldName: 'df_colour', options: [{ label: 'Red', value: 'red' }] },
      { fieldName: 'customer', options: [{ label: 'Ada', value: ada.id }] },
    ],
    metas: [
      { title: 'Boxes', dataIndex: 'boxes', key: 'boxes', type: 'INTEGER', editable: true },
      { key: 'df_code', editable: false },
    ],
  };
  const run = await after(`return ${JSON.stringify(result)}`, clerk);
  expect(run.step.fields).toMatchObject([
    { key: 'df_colour', options: [{ label: 'Red', value: 'red' }] },
    { key: 'df_customer' },
    { key: 'df_total', editable: false },
    { key: 'boxes', label: 'Boxes', type: 'INTEGER', editable: true },
    { key: 'df_code', editable: false },
  ]);
  expect(refusal(await trySubmit(clerk, run, { customer: bob.id, total: 8, mine: 2 }))).toEqual([
    422,
    'df_colour invalid_option',
    'df_customer invalid_option',
    'mine unknown_field',
    'df_total not_editable',
  ]);
  const next = await submit(clerk, run, { ...run.formValues, df_colour: 'red', df_customer: ada.id, df_boxes: '2' });
  expect(JSON.parse(next.message)).toMatchObject({
    formValues: { df_colour: 'red', df_total: 7, boxes: 2, mine: { a: 1 } },
    convertedValues: { customer: { name: 'Ada' }, boxes: 2 },
  });
  expect((await back(clerk, next)).step).toEqual(run.step);
});

test('going back restores a step with its values, and drops those of the branch that it leaves', async () => {
  const code = 'return { formValues: { df_total: 7, df_code: "changed" } }';
  const third = await submit(admin, await after(code), { colour: 'green' });
  expect(await back(admin, third)).toMatchObject({
    step: { name: 'Second' },
    formValues: { df_colour: 'green' },
    message: null,
  });
  const first = await back(admin, await submit(admin, await read(admin, third)), { toStep: 'First' });
  expect([first.step.name, first.formValues, await notes(admin, code)]).toEqual(['First', { df_code: code }, 1]);
  expect(refusal(await admin.request('POST', `/api/wizard-runs/${first.id}/back`))).toEqual([409, 'no_earlier_step']);
  const again = await submit(admin, await submit(admin, first, { code: '0' }));
  expect(JSON.parse(again.message).convertedValues).toEqual({ code: '0', colour: null, customer: null, total: null });
});

test('only its owner sees a run, and finds it listed until it ends', async () => {
  const run = await start(reader, scripted);
  for (const other of [admin, clerk]) {
    const path = `/api/wizard-runs/${run.id}`;
    const answers = [
      other.request('GET', path),
      trySubmit(other, run),
      other.request('POST', `${path}/back`),
      other.request('POST', `${path}/cancel`),
    ];
    expect((await Promise.all(answers)).map(refusal)).toEqual(Array(4).fill([404, 'run_not_found']));
  }
  expect(await reader.get('/api/wizard-runs')).toMatchObject({
    total: 1,
    items: [{ id: run.id, wizard: { name: scripted.name }, step: { name: 'First' } }],
  });
  expect(await cancel(reader, run)).toEqual(await cancel(reader, run));
  expect(await reader.get('/api/wizard-runs')).toEqual({ total: 0, items: [] });
});

test('a step with a file field lets its users upload', async () => {
  const upload = () => clerk.request('POST', '/api/files?name=scan.txt', 'signed');
  expect((await upload()).status).toBe(403);
  const wizard = await addWizard(admin, {
    Scan: { fields: { scan: 'FILE' }, code: 'return { message: convertedValues.scan.name }' },
  });
  expect((await walk(clerk, wizard, { scan: (await upload()).body.id })).message).toBe('scan.txt');
});

test('an owner can list their ended runs and the steps of each, and nobody else can', async () => {
  const wizard = await addWizard(admin, { One: { code: "log('first')" }, Two: {} });
  const run = await walk(clerk, wizard, {}, {});
  const listed = async (client, query) => (await client.get(`/api/wizard-runs${query}`)).items.map(({ id }) => id);
  expect(await listed(clerk, '')).not.toContain(run.id);
  expect(await listed(clerk, '?all=true')).toContain(run.id);
  expect(await listed(admin, '?all=true')).not.toContain(run.id);
  const steps = `/api/wizard-runs/${run.id}/steps`;
  expect(await clerk.get(steps)).toMatchObject({
    total: 2,
    items: [
      { step: 'One', status: 'SUCCESS', nextStep: 'Two', execLog: expect.stringContaining('first') },
      { step: 'Two', nextStep: null },
    ],
  });
  expect(refusal(await admin.request('GET', steps))).toEqual([404, 'run_not_found']);
});
