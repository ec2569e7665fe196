import { expect, test } from 'vitest';
import { systemActor } from '../../core/records/actor.ts';
import { updateRecord } from '../../core/records/save.ts';
import { transact, txWith } from '../../core/records/tx.ts';
import { rulesOf } from '../../core/validation/rules-of.ts';
import { outcomes } from '../support/client.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addCodeTable, addRule, codes, problems, ruled } from './saving.ts';

const controlled = (lists, type = 'STRING', more = {}) =>
  ruled(type, 'HasControllingField', { ControllingField: 'state', ...lists }, more);

const admin = await newTenant({
  Tag: { name: 'STRING' },
  Needy: {
    name: ruled('STRING', 'IsRequired'),
    on: ruled('BOOLEAN', 'IsRequired'),
    tags: ruled('DOMAIN_OBJECT_LIST', 'IsRequired', {}, { to: 'Tag' }),
  },
  Ticket: {
    reason: controlled({ RequiredWhen: ['LOST'], AllowedWhen: 'HELD' }),
    note: controlled({ NotAllowedWhen: ['WON'] }),
    state: 'STRING',
  },
  Parcel: {
    state: 'BOOLEAN',
    tags: controlled({ RequiredWhen: [true], NotAllowedWhen: 'no' }, 'DOMAIN_OBJECT_LIST', { to: 'Tag' }),
  },
  Ledger: {
    name: 'STRING',
    serial: ruled('STRING', 'SystemGenerated'),
    stage: ruled('STRING', 'SystemMaintained', {}, { default: 'NEW' }),
    amount: ruled('INTEGER', 'ReadOnlyAfterImport'),
  },
  Layered: {
    a: 'STRING',
    b: ruled('STRING', 'MaxLength', { MaxAllowed: '3' }),
    n: ruled('LONG', 'IsNumber', { Precision: '4,0' }),
  },
  Part: { name: 'STRING', unit: 'STRING' },
});
const tag = await admin.create('Tag', { name: 't' });
const inTransaction = (work) => transact(core, systemActor(admin.tenant), work);

test('IsRequired refuses nothing, spaces and an empty list, and takes false', async () => {
  expect(await codes(admin, 'Needy', { name: ' ', tags: [] })).toEqual([
    'name required',
    'on required',
    'tags required',
  ]);
  const record = await admin.create('Needy', { name: 'a', on: false, tags: [tag] });
  expect(await codes(admin, 'Needy', { name: 'b' }, record)).toEqual([]);
  expect(await codes(admin, 'Needy', { name: null, tags: [] }, record)).toEqual(['name required', 'tags required']);
  expect(outcomes(await admin.load('Needy', 'name,on,tags.name\na,N,t\n,N,t\n'))).toEqual({ created: 1, failed: 1 });
});

test.each([
  ['LOST', '', '', ['reason required_when']],
  ['LOST', 'r', 'n', []],
  ['HELD', '', '', []],
  ['HELD', 'r', '', []],
  ['WON', 'r', 'n', ['reason not_allowed_when', 'note not_allowed_when']],
  ['', 'r', 'n', ['reason not_allowed_when']],
])('state %j with reason %j and note %j gives %j', async (state, reason, note, expected) => {
  expect(await codes(admin, 'Ticket', { state, reason, note })).toEqual(expected);
  const rows = await admin.rows(
    await admin.load('Ticket', `state,reason,note\n${state},${reason},${note}\n`),
    'failed',
  );
  expect(rows.flatMap((row) => row.problems.map(({ column, code }) => `${column} ${code}`))).toEqual(expected);
});

test('a change to the controlling field alone checks the field that depends on it, also a list', async () => {
  const ticket = await admin.create('Ticket', { state: 'HELD' });
  expect(await problems(admin, 'Ticket', { state: 'LOST' }, ticket)).toMatchObject([
    { message: 'reason is required when state is "LOST".' },
  ]);
  const [full, empty] = [await admin.create('Parcel', { tags: [tag] }), await admin.create('Parcel', {})];
  expect(await codes(admin, 'Parcel', { state: false }, full)).toEqual(['tags not_allowed_when']);
  expect(await codes(admin, 'Parcel', { state: true }, empty)).toEqual(['tags required_when']);
  const job = await admin.load('Parcel', `id(*),state\n${full.id},Y\n${empty.id},Y\n`);
  expect(outcomes(job)).toEqual({ updated: 1, failed: 1 });
});

test("the system's fields are closed to people and files, and open to defaults and scripts", async () => {
  const refused = ['serial system_generated', 'stage system_maintained'];
  expect(await codes(admin, 'Ledger', { serial: '1', stage: 'DONE' })).toEqual(refused);
  expect(outcomes(await admin.load('Ledger', 'name,serial,stage\na,,\nb,1,\nc,,DONE\n'))).toEqual({
    created: 1,
    failed: 2,
  });
  const { id, stage } = await admin.create('Ledger', { serial: null });
  expect(stage).toBe('NEW');
  await inTransaction((tx) =>
    updateRecord(txWith(tx, { origin: 'script' }), tx.catalog.models.get('Ledger'), id, { serial: '1', stage: 'DONE' }),
  );
  expect(await codes(admin, 'Ledger', { name: 'x', serial: '1', stage: 'DONE' }, { id })).toEqual([]);
  expect(await codes(admin, 'Ledger', { serial: null, stage: 'NEW' }, { id })).toEqual(refused);
});

test('ReadOnlyAfterImport closes a field to people once an import has written the record', async () => {
  const record = await admin.create('Ledger', { name: 'rent', amount: 1 });
  expect(await codes(admin, 'Ledger', { amount: 2 }, record)).toEqual([]);
  for (const amount of [3, 4]) await admin.mustLoad('Ledger', `name(*),amount\nrent,${amount}\n`);
  expect(await codes(admin, 'Ledger', { name: 'lease', amount: 4 }, record)).toEqual([]);
  for (const amount of [5, null])
    expect(await codes(admin, 'Ledger', { amount }, record)).toEqual(['amount read_only_after_import']);
});

test('every broken rule is reported, base rules first, and a custom rule loosens nothing', async () => {
  await addRule(admin, 'Layered', 'a', 'IsEmail');
  await addRule(admin, 'Layered', 'b', 'MaxLength', { MaxAllowed: 10 });
  expect(await codes(admin, 'Layered', { a: 'x', b: 'abcd' })).toEqual(['b too_long', 'a invalid_email']);
  const rules = await inTransaction((tx) => rulesOf(tx, tx.catalog.models.get('Layered')));
  expect(Object.fromEntries(rules.entries().map(([{ name }, each]) => [name, each]))).toEqual({
    a: [{ rule: 'IsEmail', arguments: {} }],
    b: [3, 10].map((MaxAllowed) => ({ rule: 'MaxLength', arguments: { MaxAllowed } })),
    n: [{ rule: 'IsNumber', arguments: { Precision: { digits: 4, decimals: 0 } } }],
  });
});

test('an edit to a rule or a code takes effect at once, and blocks no unrelated change', async () => {
  await addCodeTable(admin, 'Units', ['KG']);
  const rule = await addRule(admin, 'Part', 'unit', 'CodeTable', { TableName: 'Units' });
  const part = await admin.create('Part', { unit: 'KG' });
  await admin.mustLoad('CodeTableValue', 'codeTable.name(*),code(*),obsolete\nUnits,KG,Y\nUnits,G,\n');
  expect(await codes(admin, 'Part', { unit: 'KG' })).toEqual(['unit invalid_code']);
  expect(await codes(admin, 'Part', { unit: 'G' })).toEqual([]);
  expect(await codes(admin, 'Part', { name: 'bolt', unit: 'KG' }, part)).toEqual([]);
  await admin.call('PATCH', `/api/records/ValidationRule/${rule.id}`, { active: false });
  expect(await codes(admin, 'Part', { unit: 'KG' })).toEqual([]);
});

test('a built-in model takes custom rules', async () => {
  await addRule(admin, 'User', 'email', 'IsEmail');
  expect(await codes(admin, 'User', { username: 'u', email: 'nowhere' })).toEqual(['email invalid_email']);
});
