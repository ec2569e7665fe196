import { stringify } from 'csv-stringify/sync';
import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addCodeTable, addRule, codes, problems, ruled } from './saving.ts';

// A zone whose date differs from UTC's now, and whose midnight is at least an hour away.
const offset = new Date().getUTCHours() < 11 ? -12 : 14;
const timeZone = offset < 0 ? 'Etc/GMT+12' : 'Etc/GMT-14';
const day = (ahead) => new Date(Date.now() + (offset + 24 * ahead) * 3_600_000).toISOString().slice(0, 10);
const exact = JSON.rawJSON;

/** Rule, arguments, type, code, good values, bad values. */
const CASES = [
  ['CodeTable', { TableName: 'Units' }, 'STRING', 'invalid_code', ['KG'], ['kg', 'LB', 'X']],
  ['CodeTable', { TableName: 'Units' }, 'INTEGER', 'invalid_code', ['7'], ['8']],
  ['CommaSeparatedList', {}, 'STRING', 'invalid_list', ['a', 'a, b'], ['a,,b', 'a,', ',']],
  [
    'InvalidCharacters',
    { CharactersArray: '^]\\😀' },
    'STRING',
    'invalid_characters',
    ['a, b', '😁'],
    ['a^', 'a\\b', '😀'],
  ],
  ['InvalidCharacters', { CharactersArray: ['<', ','] }, 'STRING', 'invalid_characters', ['a'], ['a<', 'a,b']],
  ['IsDatetime', {}, 'STRING', 'invalid_datetime', ['2024-02-29', '2024-02-29 2:30 PM'], ['2023-02-29', 'soon']],
  ['IsDatetime', { Use24Hr: 'true' }, 'STRING', 'invalid_datetime', ['2024-02-29 14:30'], ['2024-02-29 2:30 PM']],
  [
    'IsDatetime',
    { Use24Hr: true, MaxDate: 'Today' },
    'LOCAL_DATETIME',
    'invalid_datetime',
    [`${day(0)} 11:59 PM`],
    [day(1)],
  ],
  ['IsDatetime', { MinDate: 'Today' }, 'LOCAL_DATE', 'invalid_datetime', [day(0), day(1)], [day(-1)]],
  [
    'IsDatetime',
    { MinDate: 'Today', MaxDate: 'Today' },
    'ZONED_DATETIME',
    'invalid_datetime',
    [`${day(0)} 00:00`, `${day(0)} 23:59`],
    [`${day(-1)} 23:59`, `${day(1)} 00:00`],
  ],
  ['IsEmail', {}, 'STRING', 'invalid_email', ['a@example.com'], ['a@example', 'example.com']],
  ['IsLatitude', {}, 'DOUBLE', 'invalid_latitude', ['-90', '90', '0.0000001'], ['90.0001', '-91']],
  ['IsLongitude', {}, 'STRING', 'invalid_longitude', ['-180', '179.5'], ['180.00000000000000000000001', 'east']],
  ['IsNumber', {}, 'STRING', 'invalid_number', ['-1.5', '.5'], ['0x10', 'NaN', '1,5']],
  ['IsNumber', { MinAllowed: 0, MaxAllowed: '10' }, 'INTEGER', 'invalid_number', ['0', '10'], ['-1', '11']],
  [
    'IsNumber',
    { MaxAllowed: exact('9007199254740993') },
    'LONG',
    'invalid_number',
    ['9007199254740993'],
    ['9007199254740994'],
  ],
  ['IsNumber', { MinAllowed: exact('0.10000000000000000001') }, 'BIG_DECIMAL', 'invalid_number', ['0.11'], ['0.1']],
  ['IsNumber', { Precision: '4,2' }, 'BIG_DECIMAL', 'invalid_number', ['99.99', '-99.990', '0'], ['100', '1.234']],
  ['IsNumber', { Precision: [2, 2] }, 'DOUBLE', 'invalid_number', ['0', '0.05'], ['1', '0.005']],
  ['IsPercentage', {}, 'BIG_DECIMAL', 'invalid_percentage', ['0', '100'], ['-0.01', '100.01']],
  ['IsPercentage', {}, 'STRING', 'invalid_percentage', ['12.5%', '50'], ['101%', '%']],
  ['IsPhoneNumber', {}, 'STRING', 'invalid_phone_number', ['(555)010-0199'], ['(555) 010-0199', '5550100199']],
  ['IsSsn', {}, 'STRING', 'invalid_ssn', ['000-12-3456'], ['000123456', '000-12-34567']],
  ['IsValidXml', {}, 'STRING', 'invalid_xml', ['<a b="1">&amp;<c/></a>'], ['<a>', '<a/><b/>', 'text', '<a>&</a>']],
  ['IsWeekday', {}, 'STRING', 'invalid_weekday', ['Sunday', 'mon'], ['Mond', '1']],
  ['MaxLength', { MaxAllowed: '3' }, 'STRING', 'too_long', ['abc', '😀😀😀'], ['abcd']],
  ['ValidValues', { ValuesArray: 'Red, Dark blue' }, 'STRING', 'invalid_value', ['Red', 'Dark blue'], ['red', 'Dark']],
  ['ValidValues', { ValuesArray: [exact('1.50'), '2'] }, 'BIG_DECIMAL', 'invalid_value', ['1.5', '2.0'], ['1']],
].map(([rule, given, type, code, good, bad], index) => ({ rule, given, type, code, good, bad, field: `f${index}` }));

const admin = await newTenant(
  {
    Base: {
      name: 'STRING',
      ...Object.fromEntries(CASES.map(({ field, type, rule, given }) => [field, ruled(type, rule, given)])),
    },
    Custom: { name: 'STRING', ...Object.fromEntries(CASES.map(({ field, type }) => [field, type])) },
  },
  { timeZone },
);
await addCodeTable(admin, 'Units', ['KG', '7'], ['LB']);
for (const { field, rule, given } of CASES) await addRule(admin, 'Custom', field, rule, given);

test.each(CASES)('$rule on $type takes $good and refuses $bad', async ({ field, code, good, bad }) => {
  for (const model of ['Base', 'Custom']) {
    for (const value of [...good, null]) expect(await problems(admin, model, { [field]: value })).toEqual([]);
    for (const value of bad) expect(await codes(admin, model, { [field]: value }), value).toEqual([`${field} ${code}`]);
  }
});

test.each(['Base', 'Custom'])('an import of %s gets the same treatment', async (model) => {
  const rows = CASES.flatMap(({ field, code, good, bad }) => [
    ...good.map((value) => ({ [field]: value })),
    ...bad.map((value) => ({ [field]: value, fault: `${field} ${code}` })),
  ]);
  const job = await admin.load(model, stringify(rows, { header: true, columns: CASES.map(({ field }) => field) }));
  const failed = await admin.rows(job, 'failed');
  expect(failed.map((each) => [each.row, ...each.problems.map(({ column, code }) => `${column} ${code}`)])).toEqual(
    rows.flatMap(({ fault }, index) => (fault ? [[index + 1, fault]] : [])),
  );
});

test('a message gives the value and what is allowed, but no codes that the caller cannot read', async () => {
  const messages = async (client) =>
    (await problems(client, 'Base', { f0: 'LB', f14: 11 })).map(({ message }) => message);
  expect(await messages(admin)).toEqual([
    'f0 "LB" is obsolete in the code table "Units". Choose from KG, 7.',
    'f14 "11" must be at most 10.',
  ]);
  const clerk = await admin.newUser('clerk', { Base: ['POST'] });
  expect((await messages(clerk))[0]).toBe('f0 "LB" is not a current code in the code table "Units".');
});
