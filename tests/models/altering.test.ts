import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { columnTypes, definitionPath, pathOf, verdict } from './definitions.ts';

const admin = await newTenant({ Tag: { name: 'STRING' } }, { timeZone: 'Europe/Berlin' });
const tag = { id: (await admin.create('Tag', { name: 'red' })).id };
const { Tag, Role } = await admin.by('DomainClass', 'shortName');
const REFERENCE = { dataType: 'DOMAIN_OBJECT', referenceDomain: Tag.id };
const LIST = { dataType: 'DOMAIN_OBJECT_LIST', referenceDomain: Tag.id };
const RED = { id: tag.id, label: 'red' };
const definitionOf = (spec) => (typeof spec === 'string' ? { dataType: spec } : spec);
const decimal = (precision, scale) => ({ dataType: 'BIG_DECIMAL', extInfo: { precision, scale } });

let models = 0;

/** A new model whose one field, `value`, holds these values. */
async function filled(spec, values) {
  const name = `Model${++models}`;
  const domainClass = await admin.create('DomainClass', { shortName: name });
  const field = await admin.create('DomainClassField', { domainClass, name: 'value', ...definitionOf(spec) });
  for (const value of values) await admin.create(name, { value });
  return {
    name,
    domainClass,
    change: (to) => admin.request(to ? 'PATCH' : 'DELETE', pathOf('DomainClassField', field), definitionOf(to)),
    values: async (column = 'value') => (await admin.records(name)).map((record) => record[column]),
  };
}

test.each([
  ['INTEGER', 'LONG', [7, null], ['7', null]],
  ['INTEGER', decimal(10, 2), [7], ['7.00']],
  ['INTEGER', 'STRING', [7], ['7']],
  ['DOUBLE', 'BIG_DECIMAL', [0.1, 1e-7], ['0.1', '0.0000001']],
  [decimal(5, 2), decimal(9, 4), ['1.25'], ['1.2500']],
  [decimal(5, 2), 'INTEGER', ['3.00'], [3]],
  ['STRING', 'INTEGER', ['42'], [42]],
  ['STRING', 'LOCAL_DATE', ['2024-02-29'], ['2024-02-29']],
  ['STRING', { dataType: 'ENUM', options: ['A', 'B'] }, ['A'], ['A']],
  ['BOOLEAN', 'STRING', [true], ['true']],
  ['LOCAL_DATE', 'LOCAL_DATETIME', ['2024-06-01'], ['2024-06-01T00:00:00']],
  ['LOCAL_DATE', 'ZONED_DATETIME', ['2024-06-01'], ['2024-05-31T22:00:00Z']],
  ['LOCAL_DATETIME', 'ZONED_DATETIME', ['2024-06-01T12:00:00'], ['2024-06-01T10:00:00Z']],
  ['ZONED_DATETIME', 'LOCAL_DATETIME', ['2024-06-01T10:00:00Z', null], ['2024-06-01T12:00:00', null]],
  ['ZONED_DATETIME', 'LOCAL_DATE', ['2024-05-31T22:00:00Z'], ['2024-06-01']],
  ['LOCAL_DATETIME', 'STRING', ['2024-06-01T12:00:00'], ['2024-06-01T12:00:00']],
  ['ZONED_DATETIME', 'STRING', ['2024-06-01T12:00:00Z'], ['2024-06-01T12:00:00Z']],
  ['STRING', { nullable: false, defaultValue: 'none' }, ['a', null], ['a', 'none']],
  ['STRING', REFERENCE, [null], [null]],
  [REFERENCE, LIST, [null], [[]]],
  [LIST, { nullable: false }, [[tag]], [[RED]]],
])('%j becomes %j and keeps %j', async (from, to, values, expected) => {
  const model = await filled(from, values);
  expect(verdict(await model.change(to))).toEqual([200]);
  expect(await model.values()).toEqual(expected);
});

test.each([
  ['LONG', 'INTEGER', ['1', '3000000000', '3000000000'], '2 records would no longer fit'],
  ['LONG', 'DOUBLE', ['9007199254740993'], '1 record would no longer fit'],
  ['STRING', 'INTEGER', ['42', '0042', 'many'], '2 records would no longer fit'],
  [decimal(5, 2), decimal(5, 1), ['1.25', '1.20'], '1 record would no longer fit'],
  [decimal(5, 2), decimal(3, 2), ['10', '1'], '1 record would no longer fit'],
  ['LOCAL_DATETIME', 'LOCAL_DATE', ['2024-06-01T12:00:00', '2024-06-01T00:00:00'], '1 record would no longer fit'],
  [{ dataType: 'ENUM', options: ['A', 'B'] }, { options: ['A'] }, ['A', 'B'], '1 record would no longer fit'],
  ['LOCAL_DATETIME', 'ZONED_DATETIME', ['2024-03-31T02:30:00'], '1 record would no longer fit'],
  ['ZONED_DATETIME', 'LOCAL_DATE', ['2024-06-01T10:00:00Z'], '1 record would no longer fit'],
  ['STRING', { nullable: false }, ['a', null, null], '2 records would have no value'],
  [LIST, { nullable: false }, [[tag], [], []], '2 records would have no value'],
  ['STRING', { extInfo: { unique: true } }, ['a', 'a', 'b', null, null], '2 records would share a value'],
  ['STRING', undefined, ['a', 'b', null], '2 records would lose a value'],
  [LIST, undefined, [[tag], []], '1 record would lose a value'],
  [REFERENCE, LIST, [tag], '1 record would lose a value'],
  [REFERENCE, { referenceDomain: Role.id }, [tag], '1 record would lose a value'],
])('%j cannot become %j while it holds %j', async (from, to, values, why) => {
  const model = await filled(from, values);
  const before = await model.values();
  const { status, body } = await model.change(to);
  expect([status, body]).toMatchObject([409, { code: 'data_in_the_way', detail: expect.stringContaining(why) }]);
  expect(await model.values()).toEqual(before);
});

test('a required field is added to a filled model only with a default', async () => {
  const { domainClass, name, values } = await filled('STRING', ['a', 'b']);
  const add = (more) =>
    admin.request('POST', '/api/records/DomainClassField', { domainClass, name: 'more', nullable: false, ...more });
  for (const field of [{ dataType: 'INTEGER' }, LIST])
    expect((await add(field)).body.detail).toBe(`Cannot make ${name}.more required: 2 records would have no value.`);
  await add({ dataType: 'INTEGER', defaultValue: '3' });
  expect(await values('more')).toEqual([3, 3]);
  expect(await columnTypes(admin, name)).toMatchObject({ more: 'integer not null' });
});

test('a field can stop being required and unique', async () => {
  const { name, change, values } = await filled({ dataType: 'STRING', nullable: false, extInfo: { unique: true } }, [
    'a',
  ]);
  await change({ nullable: true, extInfo: null });
  for (const value of ['a', null]) await admin.create(name, { value });
  expect(await values()).toEqual(['a', 'a', null]);
});

test('a field that an import has used as its key can change type', async () => {
  const { name, change } = await filled('STRING', []);
  await admin.mustLoad(name, 'value(*)\n1\n');
  expect(verdict(await change('INTEGER'))).toEqual([200]);
  expect((await admin.load(name, 'value(*)\n01\n')).counts.unchanged).toBe(1);
});

test.each([
  [{ dataType: 'STRING', extInfo: { unique: true } }, 'a', 'a', 409],
  [REFERENCE, tag, RED, 422],
  [LIST, [tag], [RED], 422],
])('renaming a field and its model keeps values and constraints: %j', async (spec, value, shown, refusal) => {
  const { name, domainClass, change } = await filled(spec, [value]);
  await change({ name: 'renamed' });
  await admin.call('PATCH', pathOf('DomainClass', domainClass), { shortName: `New${name}` });
  expect(await admin.records(`New${name}`)).toMatchObject([{ renamed: shown }]);
  expect(await columnTypes(admin, name)).toEqual({});
  const renamed = Array.isArray(value) ? [999] : value.id ? 999 : value;
  expect((await admin.request('POST', `/api/records/New${name}`, { renamed })).status).toBe(refusal);
});

test('an empty field can be removed, and a model once it is empty and nothing refers to it', async () => {
  await admin.define({
    Shelf: { name: 'STRING', spare: 'STRING', next: { type: 'DOMAIN_OBJECT_LIST', to: 'Shelf' } },
    Book: { shelf: { type: 'DOMAIN_OBJECT', to: 'Shelf' } },
  });
  const remove = async (name) => admin.request('DELETE', await definitionPath(admin, name));
  const shelf = await admin.create('Shelf', {});
  await remove('Shelf.spare');
  expect(await columnTypes(admin, 'Shelf')).not.toHaveProperty('spare');
  expect((await remove('Shelf')).body.detail).toBe('Cannot remove the model Shelf: 1 record would be lost.');
  await admin.call('DELETE', pathOf('Shelf', shelf));
  expect((await remove('Shelf')).body.code).toBe('referenced');
  for (const name of ['Book', 'Shelf']) expect((await remove(name)).status).toBe(204);
  for (const table of ['Book', 'Shelf', 'Shelf__next']) expect(await columnTypes(admin, table)).toEqual({});
});

test('a refused row in a file of fields fails alone', async () => {
  const { name } = await filled('STRING', ['many']);
  const rows = ['first,STRING', 'value,INTEGER', 'last,LONG'].map((row) => `${name},${row}\n`);
  const job = await admin.load('DomainClassField', `domainClass.shortName(*),name(*),dataType\n${rows.join('')}`);
  expect(await admin.rows(job)).toMatchObject([{ row: 2, problems: [{ code: 'data_in_the_way' }] }]);
  expect(await columnTypes(admin, name)).toMatchObject({ first: 'text', value: 'text', last: 'bigint' });
});

test('the settings that name a field follow its new name', async () => {
  await admin.define({
    Hall: { name: 'STRING', seats: { type: 'DOMAIN_OBJECT_LIST', to: 'Seat', mappedBy: 'hall' } },
    Seat: {
      code: 'STRING',
      name: 'STRING',
      hall: { type: 'DOMAIN_OBJECT', to: 'Hall' },
      $: { keys: [['hall', 'code']] },
    },
  });
  const hall = await admin.create('Hall', { name: 'Main' });
  await admin.create('Seat', { code: 'A1', name: 'Aisle', hall });
  await admin.call('PATCH', await definitionPath(admin, 'Seat.code'), { name: 'place' });
  await admin.call('PATCH', await definitionPath(admin, 'Seat.hall'), { name: 'room' });
  expect(await admin.records('Hall')).toMatchObject([{ seats: [{ label: 'A1' }] }]);
  expect((await admin.request('POST', '/api/records/Seat', { place: 'A1', room: hall })).body.code).toBe('duplicate');
});

test('a misspelt setting is refused, and a key that is like no setting is kept', async () => {
  const add = (name, extInfo) =>
    admin.request('POST', '/api/records/DomainClassField', { domainClass: Tag, name, dataType: 'STRING', extInfo });
  expect((await add('code', { uniqe: true })).body.detail).toBe(
    'extInfo has no setting "uniqe". Did you mean "unique"?',
  );
  expect((await add('code', { source: 'ledger' })).status).toBe(201);
});
