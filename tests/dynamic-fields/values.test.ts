import { expect, test } from 'vitest';
import { pathOf, verdict } from '../models/definitions.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addDynamicField, addDynamicFields } from './fields.ts';

const admin = await newTenant({ Deal: { code: 'STRING' }, Note: { code: 'STRING' } }, { timeZone: 'Europe/Berlin' });

/** A type, a cell, and the value that JSON shows for it. */
const TYPES = [
  ['STRING', 'a\\b\tc é', 'a\\b\tc é'],
  ['BOOLEAN', 'No', false],
  ['INTEGER', '0', 0],
  ['LONG', '9007199254740993', '9007199254740993'],
  ['DOUBLE', '1e21', 1e21],
  ['BIG_DECIMAL', '12345678901234567890.10', '12345678901234567890.1'],
  ['LOCAL_DATE', '2024-02-29', '2024-02-29'],
  ['LOCAL_DATETIME', '2024-06-01 12:00:00.120', '2024-06-01T12:00:00.12'],
  ['ZONED_DATETIME', '2024-06-01 12:00:00', '2024-06-01T10:00:00Z'],
  ['JSON_STRING', '{}', '{}'],
];
for (const [type] of TYPES) {
  await addDynamicFields(admin, 'Deal', { [type]: type, [`${type} list`]: { type, multiple: true } });
}
await addDynamicFields(admin, 'Deal', {
  Tags: { type: 'ENUM', options: ['A', { value: 'B', label: 'Bee' }], multiple: true },
  Price: { type: 'BIG_DECIMAL', extInfo: { precision: 6, scale: 2 } },
  Serial: { type: 'STRING', editable: false },
});

test.each(TYPES)('a %s is stored exactly, alone or once in a list, and can be a key', async (type, cell, value) => {
  const file = `code,${type}(#)(*),${type} list(#)(*)\n${type},${cell},"[${cell},${cell}]"\n`;
  expect(outcomes(await admin.load('Deal', file))).toEqual({ created: 1 });
  const record = (await admin.by('Deal', 'code'))[type];
  expect(record).toMatchObject({ [`df_${type}`]: value, [`df_${type} list`]: [value] });
  expect(outcomes(await admin.load('Deal', file))).toEqual({ unchanged: 1 });
  expect(await admin.call('PATCH', pathOf('Deal', record), record)).toEqual(record);
});

test('an update changes or clears the values that it names and keeps the others', async () => {
  const path = pathOf('Deal', await admin.create('Deal', { df_Price: 5, df_Tags: ['bee'], df_INTEGER: 1 }));
  await admin.call('PATCH', path, { df_INTEGER: null, df_STRING: 'new' });
  expect(await admin.get(path)).toMatchObject({ df_Price: '5.00', df_Tags: ['B'], df_INTEGER: null, df_STRING: 'new' });
  const { id } = await admin.call('PATCH', path, { df_Tags: [] });
  expect(await admin.sql(`select _dynamic from "Deal" where id = ${id}`)).toEqual([
    { _dynamic: { Price: '5.00', STRING: 'new' } },
  ]);
  expect((await admin.get(path)).df_Tags).toEqual([]);
});

test.each([
  [{ df_Tags: ['A', 'C'] }, 'df_Tags: invalid_option'],
  [{ df_Tags: 'A' }, 'df_Tags: wrong_type'],
  [{ df_Tags: [['A']] }, 'df_Tags: wrong_type'],
  [{ df_INTEGER: [1] }, 'df_INTEGER: wrong_type'],
  [{ df_Serial: 'other' }, 'df_Serial: not_editable'],
  [{ df_Tag: ['A'] }, 'df_Tag: unknown_field'],
])('%j is refused', async (values, problem) => {
  const record = await admin.create('Deal', { df_Serial: 'first' });
  expect(verdict(await admin.request('PATCH', pathOf('Deal', record), values))).toEqual([422, problem]);
});

test('any text can name a definition', async () => {
  const names = [`it's "odd"; -- \\ $1 $& ?`, '__proto__', '合同'.repeat(40)];
  for (const name of names) await addDynamicField(admin, 'Note', name, 'STRING');
  const header = names.map((name) => `"${name.replaceAll('"', '""')}(#)(*)"`).join(',');
  expect(outcomes(await admin.load('Note', `code,${header}\nN1,a,b,c\n`))).toEqual({ created: 1 });
  expect(outcomes(await admin.load('Note', `code,${header}\nN2,a,b,c\n`))).toEqual({ updated: 1 });
  const [note] = await admin.records('Note');
  expect(names.map((name) => note[`df_${name}`])).toEqual(['a', 'b', 'c']);
});
