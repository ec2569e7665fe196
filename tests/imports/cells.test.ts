import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { item, problems, stockTenant } from './stock.ts';

const admin = await stockTenant();

/** One row for each cell, in a column for `field`. */
function column(prefix, field, cells) {
  return `sku(*),${field}\n${cells.map((cell, index) => `${prefix}${index},${cell}\n`).join('')}`;
}

test.for([
  [
    'note',
    [
      ['0042', '0042'],
      ['0E9', '0E9'],
      ['NULL', null],
      ['"NULL"', 'NULL'],
      ['Null', 'Null'],
      ['NA', 'NA'],
      ['" a\u00a0"', 'a'],
      ['"a ""b"""', 'a "b"'],
      ['"C:\\dir\\"', 'C:\\dir\\'],
      ["'=1+1", '=1+1'],
      ["'tis", "'tis"],
    ],
  ],
  ['name', [['"a \\"b\\", c"', 'a "b", c']]],
  [
    'qty',
    [
      ['0', 0],
      ['-7', -7],
      ['"NULL"', null],
      ['', null],
    ],
  ],
  ['big', [['9223372036854775807', '9223372036854775807']]],
  [
    'price',
    [
      ['9999999999999999.99', '9999999999999999.99'],
      ['0.1', '0.10'],
    ],
  ],
  [
    'active',
    [
      ['yes', true],
      ['F', false],
      ['否', false],
      ['0', false],
      ['', true],
      ['NULL', null],
    ],
  ],
  [
    'status',
    [
      ['ON_HOLD', 'ON_HOLD'],
      ['On hold', 'ON_HOLD'],
      ['open', 'OPEN'],
    ],
  ],
  [
    'day',
    [
      ['20240229', '2024-02-29'],
      ['05-03-2024', '2024-03-05'],
      ['5 Mar 2024', '2024-03-05'],
      ['2024-03-05 00:00:00', '2024-03-05'],
    ],
  ],
])('cells of %s are stored as meant, and are unchanged the second time', async ([field, pairs]) => {
  const file = column(
    field,
    field,
    pairs.map(([cell]) => cell),
  );
  await admin.mustLoad('Item', file);
  const items = await admin.by('Item', 'sku');
  expect(pairs.map(([cell], index) => [cell, items[`${field}${index}`][field]])).toEqual(pairs);
  expect(outcomes(await admin.load('Item', file, { ignoreBlanks: true }))).toEqual({ unchanged: pairs.length });
});

test('a value that cannot be stored as written fails its row, which lists every such value', async () => {
  const file = 'sku(*),qty,big,price,active,status,day\nX,2147483648,1.23457E+17,1.005,maybe,Shut,2023-02-30\n';
  expect(await problems(admin, await admin.load('Item', file))).toEqual([
    '1 failed qty out_of_range',
    '1 failed big rounded_number',
    '1 failed price too_many_decimals',
    '1 failed active not_a_boolean',
    '1 failed status invalid_option',
    expect.stringMatching(/^1 failed day /),
  ]);
  expect(await item(admin, 'X')).toBeUndefined();
});

test.for([
  [{}, { note: null, qty: null, active: null, region: null, markets: [] }],
  [
    { ignoreBlanks: true },
    { note: 'a', qty: null, active: false, region: { label: 'North' }, markets: [{ label: 'South' }] },
  ],
])('on update with %j, NULL clears and blanks follow the option', async ([options, expected]) => {
  const header = 'sku(*),note,qty,active,region,markets[]';
  await admin.mustLoad('Item', `${header}\nB,a,1,N,North,South\n`);
  await admin.mustLoad('Item', `${header}\nB,,NULL,,,\n`, options);
  expect(await item(admin, 'B')).toMatchObject(expected);
});

test('a required field needs a value or a default', async () => {
  const other = await newTenant({
    Task: { name: { type: 'STRING', nullable: false }, rank: { type: 'INTEGER', nullable: false, default: 3 } },
  });
  const job = await other.load('Task', 'name,rank\na,\n,1\n');
  expect(await problems(other, job)).toEqual(['2 failed name required']);
  expect(await other.records('Task')).toMatchObject([{ name: 'a', rank: 3 }]);
});

test('a time without an offset is in timeZone, else the zone of the tenant, else UTC; a date never shifts', async () => {
  const inTokyo = await stockTenant({ timeZone: 'Asia/Tokyo' });
  const file = 'sku(*),due,day\nZ1,2024-07-01 12:00,2024-07-01\nZ2,2024-07-01T12:00:00+01:00,2024-07-01\n';
  for (const [client, options, hour] of [
    [admin, {}, 12],
    [inTokyo, {}, 3],
    [inTokyo, { timeZone: 'America/New_York' }, 16],
  ]) {
    await client.mustLoad('Item', file, options);
    const { Z1, Z2 } = await client.by('Item', 'sku');
    expect([Date.parse(Z1.due), Date.parse(Z2.due), Z1.day]).toEqual([
      Date.UTC(2024, 6, 1, hour),
      Date.UTC(2024, 6, 1, 11),
      '2024-07-01',
    ]);
  }
});

test('text that looks like a number which a spreadsheet rounded is kept, with a warning', async () => {
  const job = await admin.mustLoad('Item', 'sku,name\nEAN1,4.00638E+12\nEAN2,0E9\n');
  expect(await admin.rows(job, 'warning')).toMatchObject([
    { row: 1, problems: [{ column: 'name', code: 'looks_rounded' }] },
  ]);
});
