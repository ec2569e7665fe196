import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { columnTypes, pathOf, verdict } from './definitions.ts';

const admin = await newTenant(
  {
    Tag: { name: 'STRING' },
    Sample: {
      text: 'STRING',
      flag: 'BOOLEAN',
      int: 'INTEGER',
      long: 'LONG',
      double: 'DOUBLE',
      decimal: 'BIG_DECIMAL',
      money: { type: 'BIG_DECIMAL', precision: 6, scale: 2 },
      day: 'LOCAL_DATE',
      local: 'LOCAL_DATETIME',
      zoned: 'ZONED_DATETIME',
      json: 'JSON_STRING',
      state: { type: 'ENUM', options: ['OPEN', { value: 'ON_HOLD', label: 'Waiting' }] },
      size: { type: 'INTEGER', options: [1, { value: 2, label: 'Large' }] },
      tag: { type: 'DOMAIN_OBJECT', to: 'Tag' },
      tags: { type: 'DOMAIN_OBJECT_LIST', to: 'Tag' },
    },
    Seat: { code: { type: 'STRING', unique: true }, row: 'STRING', place: 'INTEGER', $: { keys: [['row', 'place']] } },
    Ticket: {
      title: { type: 'STRING', default: 'Untitled', nullable: false },
      urgent: { type: 'BOOLEAN', default: 'Y' },
      fee: { type: 'BIG_DECIMAL', scale: 2, default: 5 },
      state: { type: 'ENUM', options: [{ value: 'NEW', label: 'Fresh' }], default: 'Fresh' },
      tag: { type: 'DOMAIN_OBJECT', to: 'Tag', default: 'red' },
      owner: { type: 'DOMAIN_OBJECT', to: 'Organization', default: '$ROOT_ORG$' },
    },
    Orphan: { tag: { type: 'DOMAIN_OBJECT', to: 'Tag', default: 'no such tag' } },
  },
  { timeZone: 'Europe/Berlin' },
);
const red = await admin.create('Tag', { name: 'red' });
const post = (model, values) => admin.request('POST', `/api/records/${model}`, values);

test('each data type is a typed column, and a list is a link table', async () => {
  expect(await columnTypes(admin, 'Sample')).toMatchObject({
    text: 'text',
    flag: 'boolean',
    int: 'integer',
    long: 'bigint',
    double: 'double precision',
    decimal: 'numeric',
    money: 'numeric(6,2)',
    day: 'date',
    local: 'timestamp without time zone',
    zoned: 'timestamp with time zone',
    json: 'text',
    state: 'text',
    tag: 'bigint',
  });
  expect(await columnTypes(admin, 'Sample__tags')).toEqual({ owner: 'bigint not null', target: 'bigint not null' });
});

test.each([
  ['text', ' 0042\t"é" \\N\n😀 '],
  ['flag', false],
  ['int', -2147483648],
  ['long', '9223372036854775807'],
  ['long', 7, '7'],
  ['double', 0.1 + 0.2],
  ['double', 1e300],
  ['decimal', '12345678901234567890.123456789'],
  ['decimal', '1.500', '1.5'],
  ['money', 12.5, '12.50'],
  ['day', '2024-02-29'],
  ['day', '0099-01-01'],
  ['local', '2024-03-31T02:30:00.125'],
  ['zoned', '2024-06-01T12:00:00.5+05:30', '2024-06-01T06:30:00.5Z'],
  ['zoned', '2024-06-01T12:00:00', '2024-06-01T10:00:00Z'],
  ['json', '{"n": 9007199254740993}'],
  ['json', { a: [1, null] }, '{"a":[1,null]}'],
  ['state', 'waiting', 'ON_HOLD'],
  ['size', 'Large', 2],
  ['tag', red.id, { id: red.id, label: 'red' }],
  ['tags', [{ id: red.id }, red.id], [{ id: red.id, label: 'red' }]],
])('%s keeps %j, and sending the record back changes nothing', async (field, given, shown = given) => {
  const created = await admin.create('Sample', { [field]: given });
  expect(created[field]).toEqual(shown);
  expect(await admin.get(pathOf('Sample', created))).toEqual(created);
  expect(await admin.call('PATCH', pathOf('Sample', created), created)).toEqual(created);
});

test('JSON numbers keep digits that a double would lose', async () => {
  const body = '{"long":9007199254740993,"decimal":0.12345678901234567891,"json":{"n":9007199254740993}}';
  expect(await admin.call('POST', '/api/records/Sample', body, { 'Content-Type': 'application/json' })).toMatchObject({
    long: '9007199254740993',
    decimal: '0.12345678901234567891',
    json: '{"n":9007199254740993}',
  });
});

test.each([
  ['text', 'a\0b'],
  ['text', ['a']],
  ['flag', 'maybe'],
  ['int', 2147483648],
  ['int', 1.5],
  ['int', true],
  ['long', '9223372036854775808'],
  ['double', 'NaN'],
  ['money', '1.005'],
  ['money', '10000'],
  ['day', '2023-02-29'],
  ['zoned', 'noon'],
  ['json', '{'],
  ['state', 'SHUT'],
  ['size', 3],
  ['tag', 'red'],
  ['tag', 999],
  ['tags', red.id],
  ['tags', [red.id, 999]],
])('%s refuses %j', async (column, value) => {
  const { status, body } = await post('Sample', { [column]: value });
  expect([status, body]).toMatchObject([422, { code: 'invalid_record', problems: [{ column }] }]);
});

test('unique fields and keys refuse a second holder, but not empty values', async () => {
  const first = await admin.create('Seat', { code: 'A1', row: 'A', place: 1 });
  expect(verdict(await post('Seat', { code: 'A1' }))).toEqual([409, 'code: duplicate']);
  expect(verdict(await post('Seat', { row: 'A', place: 1 }))).toEqual([409, 'place: duplicate']);
  for (const seat of [{ code: 'a1', row: 'A', place: 2 }, { row: 'A' }, { row: 'A' }]) await admin.create('Seat', seat);
  expect(verdict(await admin.request('PATCH', pathOf('Seat', first), { place: 2 }))).toEqual([409, 'place: duplicate']);
});

test('defaults fill what a new record leaves out, and nothing else', async () => {
  expect(await admin.create('Ticket', {})).toMatchObject({
    title: 'Untitled',
    urgent: true,
    fee: '5.00',
    state: 'NEW',
    tag: { id: red.id },
    owner: { label: admin.tenant.name },
  });
  const given = await admin.create('Ticket', { urgent: false, fee: 0, tag: null });
  const changed = await admin.call('PATCH', pathOf('Ticket', given), { state: null });
  expect(changed).toMatchObject({ urgent: false, fee: '0.00', tag: null, state: null });
  expect(verdict(await post('Ticket', { title: null }))).toEqual([422, 'title: required']);
  expect(verdict(await post('Orphan', {}))).toEqual([422, 'tag: invalid_default']);
});
