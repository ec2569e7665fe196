import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { dataLoaderWriter } from '../../core/exports/data-loader.ts';
import { findRows } from '../../core/records/find.ts';
import { transact } from '../../core/records/tx.ts';
import { adminOf } from '../engine/in-process.ts';
import { SEED } from '../engine/random-files.ts';
import { outcomes } from '../support/client.ts';
import { millrace } from '../support/process.ts';
import { core, newTenant } from '../support/tenant.ts';

const text = (MaxAllowed) => ({ type: 'STRING', rules: [{ rule: 'MaxLength', arguments: { MaxAllowed } }] });
const number = (type, Precision) => ({ type, rules: [{ rule: 'IsNumber', arguments: { Precision } }] });

const MODELS = {
  County: { name: text(20), code: { ...text(3), unique: true } },
  Site: {
    code: { ...text(4), unique: true, nullable: false },
    name: text(8),
    lanes: number('INTEGER', '3'),
    cost: { ...number('BIG_DECIMAL', '8,2'), scale: 2 },
    open: 'BOOLEAN',
    day: 'LOCAL_DATE',
    seen: 'ZONED_DATETIME',
    lat: { type: 'DOUBLE', rules: [{ rule: 'IsLatitude' }] },
    lon: { type: 'BIG_DECIMAL', scale: 7, rules: [{ rule: 'IsLongitude' }] },
    state: { type: 'ENUM', options: ['NEW', 'CLOSED'] },
    county: { type: 'DOMAIN_OBJECT', to: 'County' },
    near: { type: 'DOMAIN_OBJECT_LIST', to: 'County' },
    photo: 'FILE',
  },
  Memo: { text: 'STRING', pages: 'INTEGER' },
};

const admin = await newTenant(MODELS, { timeZone: 'America/Chicago' });

async function written(name, form, records) {
  return transact(core, await adminOf(admin), async (tx) => {
    const model = tx.catalog.models.get(name);
    const writer = await dataLoaderWriter(tx, model, form);
    const ids = records.map(({ id }) => id);
    return writer.preamble + (await writer.lines(await findRows(tx, model, ids)));
  });
}

test('a layout gives each field its start and width', async () => {
  const { length, fields } = await admin.get('/api/records/Site/layout');
  expect(fields.map((field) => Object.values(field))).toEqual([
    ['Record ID', 1, 30, 'model', true, false],
    ['code', 31, 4, 'text', true, true],
    ['name', 35, 8, 'text', false, false],
    ['lanes', 43, 3, 'integer', false, false],
    ['cost', 46, 8, 'decimal', false, false],
    ['open', 54, 1, 'boolean', false, false],
    ['day', 55, 8, 'date', false, false],
    ['seen', 63, 14, 'datetime', false, false],
    ['lat', 77, 9, 'latitude', false, false],
    ['lon', 86, 15, 'longitude', false, false],
    ['state', 101, 6, 'enum', false, false],
    ['county.code', 107, 3, 'text', false, false],
    ['near.code', null, null, 'list', false, false],
  ]);
  expect(length).toBe(109);
});

test('the layout command prints it', async () => {
  const env = { MILLRACE_URL: admin.url, MILLRACE_TOKEN: admin.token };
  const { stdout } = await millrace(['layout', 'Site'], { env });
  expect(stdout).toMatch(/^code +31 +4 +text +yes +yes$/m);
  expect(stdout).toContain('A fixed-width Site record has 109 characters.');
});

test('a model that lacks widths has no fixed-width form, and the fields are named', async () => {
  const fault = 'text (MaxLength), pages (IsNumber with a Precision)';
  expect(await admin.get('/api/records/Memo/layout')).toMatchObject({
    length: null,
    fixedWidthFault: expect.stringContaining(fault),
  });
  await expect(written('Memo', 'fixed', [])).rejects.toThrow(fault);
});

test('a record is written in both forms', async () => {
  const county = await admin.create('County', { name: 'Ramsey', code: 'RAM' });
  const values = { code: 'S1', name: '=Bridge', lanes: -2, cost: '12.50', open: true, day: '2024-02-29' };
  const more = { seen: '2024-07-01T18:30:05Z', lat: 44.975, lon: '-93.2584028', state: 'NEW', county, near: [county] };
  const site = await admin.create('Site', { ...values, ...more });
  expect((await written('Site', 'csv', [site])).split('\r\n')).toEqual([
    'AASHTOWareProjectDataLoader,csv',
    'Site,code,name,lanes,cost,open,day,seen,lat,lon,state,county.code,near.code',
    `Site,S1,'=Bridge,-2,12.50,T,20240229,20240701133005,44583000,-093:15:30.25,NEW,RAM,"[""RAM""]"`,
    '',
  ]);
  expect((await written('Site', 'fixed', [site])).split('\r\n')).toEqual([
    'AASHTOWareProjectDataLoader',
    `${'Site'.padEnd(30)}S1  =Bridge  -2   12.50T202402292024070113300544583000 -093:15:30.25  NEW   RAM`,
    '',
  ]);
});

test.each([
  ['name', 'a\nb', '"a\nb"'],
  ['cost', '123456.78', '123456.78'],
  ['seen', '2024-07-01T18:30:05.25Z', '2024-07-01T18:30:05.25Z'],
  ['seen', '2024-11-03T06:30:00Z', '2024-11-03T06:30:00Z'],
  ['lat', 44.123456789, '44.123456789'],
])('%s %j is refused in fixed width and exact in CSV', async (field, value, spelling) => {
  const site = await admin.create('Site', { code: 'X', [field]: value });
  await expect(written('Site', 'fixed', [site])).rejects.toThrow(
    `Site ${site.id} ("X") cannot be written in the fixed-width Data Loader form: in ${field},`,
  );
  expect(await written('Site', 'csv', [site])).toContain(`,${spelling},`);
  await admin.call('DELETE', `/api/records/Site/${site.id}`);
});

test('a custom rule decides a width over the base rule', async () => {
  await admin.mustLoad(
    'ValidationRule',
    'domainClass.shortName,fieldName,rule,arguments\nCounty,name,MaxLength,"{""MaxAllowed"":12}"\n',
  );
  expect((await admin.get('/api/records/County/layout')).length).toBe(45);
});

const PIECES = [...'aZ0 \t\n,";\'=+-@\\é😀', 'NULL', ',+', 'code'];
const words = (most) =>
  fc
    .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 })
    .map((pieces) => [...pieces.join('')].slice(0, most).join(''));
const instant = fc.integer({ min: 0, max: 2 ** 31 - 1 }).map((seconds) => new Date(seconds * 1000).toISOString());
const site = fc.record(
  {
    code: words(4),
    name: words(8),
    lanes: fc.integer({ min: -120, max: 999 }),
    cost: fc.integer({ min: -99_999, max: 9_999_999 }).map((cents) => (cents / 100).toFixed(2)),
    open: fc.boolean(),
    day: instant.map((iso) => iso.slice(0, 10)),
    seen: instant,
    lat: fc.integer({ min: -90 * 360_000, max: 90 * 360_000 }).map((hundredths) => hundredths / 360_000),
    lon: fc.integer({ min: -1_800_000_000, max: 1_800_000_000 }).map((units) => (units / 1e7).toFixed(7)),
    state: fc.constantFrom('NEW', 'CLOSED'),
  },
  { requiredKeys: ['code'] },
);

test('what is written in either form imports without a change, or is refused by name', async () => {
  const county = await admin.create('County', { code: ' -1' });
  const sites = [];
  for (const values of await fc.sample(site, { seed: SEED, numRuns: 120 })) {
    const answer = await admin.request('POST', '/api/records/Site', { ...values, county });
    if (answer.status === 201) sites.push(answer.body);
  }
  for (const form of ['csv', 'fixed']) {
    const writable = [];
    for (const record of sites) {
      await written('Site', form, [record]).then(
        () => writable.push(record),
        (error) => expect(error.message).toMatch(`Site ${record.id} (`),
      );
    }
    expect(writable.length).toBeGreaterThan(sites.length / 2);
    const job = await admin.load('Site', await written('Site', form, writable));
    expect(await admin.rows(job, 'warning')).toEqual([]);
    expect(await admin.rows(job)).toEqual([]);
    expect(outcomes(job)).toEqual({ unchanged: writable.length });
  }
});

test('records without a unique key are written with their ids, and import without a change', async () => {
  const memos = [await admin.create('Memo', { text: 'twin' }), await admin.create('Memo', { text: 'twin' })];
  expect(outcomes(await admin.load('Memo', await written('Memo', 'csv', memos)))).toEqual({ unchanged: 2 });
});
