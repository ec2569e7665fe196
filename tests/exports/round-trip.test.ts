import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { addDynamicFields } from '../dynamic-fields/fields.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { address, expectRoundTrip, exported, linesOf } from './files.ts';

const FORMATS = ['csv', 'xlsx'];

const AWKWARD = [
  ...['null', '"NULL"', '=1+1', '+4930123', '-3', '@home', "'=x", "''+x", "'", "'tis", ';note', 'a;b|c\td'],
  ...['a,b', '[a]', '["a"]', '[', ']', 'C:\\dir\\', 'say \\"hi\\"', '\\",', '"', 'a\nb', 'a\r\nb', 'a\rb', 'a\n;b'],
  ...[
    '0042',
    '1,234',
    '1.234',
    '12,75',
    'true',
    '03/04/2024',
    '$ROOT_ORG$',
    'sep=;',
    '_x000D_',
    '<&>',
    '\u0001',
    '是😀',
  ],
];
const PADDED = [' ', '   ', ' a ', '\u00a0a', '\ta', '\r', '\n', ' NULL', " '=x", '=x ', ' ;', '\ufeffa'];
const pieces = fc.constantFrom(...AWKWARD, ...PADDED);
const text = fc.oneof(
  pieces,
  fc.array(pieces, { minLength: 2, maxLength: 3 }).map((parts) => parts.join('')),
  fc.string({ unit: 'grapheme', minLength: 1 }),
);
const moment = fc.oneof(
  fc
    .date({ min: new Date('1000-01-02'), max: new Date('9999-12-30'), noInvalidDate: true })
    .map((d) => d.toISOString()),
  fc.constantFrom('2024-10-27T00:30:00Z', '2024-10-27T01:30:00Z', '2024-03-31T02:30:00Z', '1900-02-28T00:00:00Z'),
  fc.constant('2024-01-02T03:04:05.123456Z'),
);
const decimal = (scale) =>
  fc.tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.nat(10 ** scale - 1)).map(([whole, part]) => `${whole}.${part}`);

/** For each type, its field's settings and its values. */
const SCALARS = {
  text: [{ type: 'STRING' }, text],
  flag: [{ type: 'BOOLEAN' }, fc.boolean()],
  count: [{ type: 'INTEGER' }, fc.integer()],
  big: [{ type: 'LONG' }, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String)],
  ratio: [
    { type: 'DOUBLE' },
    fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(1.234, 1e21, 2 ** 60, 0.1 + 0.2)),
  ],
  amount: [
    { type: 'BIG_DECIMAL' },
    fc.oneof(decimal(6), fc.constantFrom('1.234', '1234.567', '-0.001', '1000000000000000')),
  ],
  day: [{ type: 'LOCAL_DATE' }, moment.map((iso) => iso.slice(0, 10))],
  clock: [{ type: 'LOCAL_DATETIME' }, moment.map((iso) => iso.slice(0, -1))],
  instant: [{ type: 'ZONED_DATETIME' }, moment],
  json: [
    { type: 'JSON_STRING' },
    fc.oneof(fc.json({ maxDepth: 2 }), fc.constantFrom('-1', '"a\\"b"', '{\n "a": 1.0\n}')),
  ],
  choice: [{ type: 'ENUM', options: ['-', 'a', 'A', 'x,y'] }, fc.constantFrom('-', 'a', 'A', 'x,y')],
};
const settings = (name, more) =>
  Object.fromEntries(Object.entries(SCALARS).map(([field, [spec]]) => [name(field), { ...spec, ...more }]));

const required = (type) => ({ type, unique: true, nullable: false });
const one = (to) => ({ type: 'DOMAIN_OBJECT', to });
const several = (to) => ({ type: 'DOMAIN_OBJECT_LIST', to });
const MODELS = {
  Tag: { code: required('STRING') },
  Rate: { percent: required('BIG_DECIMAL') },
  Memo: { title: 'STRING', note: 'STRING' },
  Thing: {
    code: required('STRING'),
    ...settings((field) => field),
    price: { type: 'BIG_DECIMAL', precision: 30, scale: 3, default: '1' },
    fixed: { type: 'STRING', editable: false },
    tag: one('Tag'),
    tags: several('Tag'),
    rate: one('Rate'),
    rates: several('Rate'),
    memo: one('Memo'),
    memos: several('Memo'),
    file: 'FILE',
  },
};
const admin = await newTenant(MODELS, { timeZone: 'Europe/Berlin' });
await addDynamicFields(admin, 'Thing', {
  ...settings((field) => `${field}One`),
  ...settings((field) => `${field}Many`, { multiple: true }),
  badge: { ...one('Tag'), label: 'No. 1; "best"' },
  badges: { ...several('Tag'), label: '=Badges (*)' },
  scans: { type: 'FILE', multiple: true, label: 'Text' },
});

async function createAll(model, records) {
  const ids = [];
  for (const values of records) ids.push((await admin.create(model, values)).id);
  return ids;
}

const tags = await createAll(
  'Tag',
  AWKWARD.map((code) => ({ code })),
);
const rates = await createAll(
  'Rate',
  ['1', '234', '1.234', '-7.5'].map((percent) => ({ percent })),
);
const memos = await createAll(
  'Memo',
  [null, ...AWKWARD, ...PADDED].map((note, index) => ({ title: `M${index}`, note })),
);
const files = [];
for (const name of ['a.txt', 'b,c.txt']) files.push((await admin.post(`/api/files?name=${name}`, name)).id);

// An import trims the items of a field with several values, as the docs say.
const item = (values) => values.map((value) => (typeof value === 'string' ? value.trim() : value));
const thing = fc.record(
  {
    ...Object.fromEntries(
      Object.entries(SCALARS).flatMap(([field, [, values]]) => [
        [field, values],
        [`df_${field}One`, values],
        [`df_${field}Many`, fc.array(item(values), { maxLength: 3 })],
      ]),
    ),
    price: fc.option(decimal(3)),
    fixed: text,
    tag: fc.constantFrom(...tags),
    tags: fc.subarray(tags, { maxLength: 3 }),
    rate: fc.constantFrom(...rates),
    rates: fc.subarray(rates),
    memo: fc.constantFrom(...memos),
    memos: fc.subarray(memos, { maxLength: 3 }),
    file: fc.constantFrom(...files),
    df_badge: fc.constantFrom(...tags),
    df_badges: fc.subarray(tags, { maxLength: 3 }),
    df_scans: fc.subarray(files),
  },
  { requiredKeys: [], noNullPrototype: true },
);
const things = await fc.sample(thing, { seed: 5, numRuns: 120 });
await createAll(
  'Thing',
  things.map((values, index) => ({ ...values, code: AWKWARD[index] ?? `T${index}` })),
);

test.each([...FORMATS, 'data-loader-csv'])(
  'random records of every type come back unchanged from %s',
  async (format) => {
    for (const model of Object.keys(MODELS)) await expectRoundTrip(admin, model, { format });
  },
);

test('every built-in model comes back unchanged', async () => {
  await admin.newUser('clerk', { Thing: ['GET'] });
  for (const { shortName, isSystem } of await admin.records('DomainClass')) {
    const { status } = await admin.request('GET', `/api/records/${shortName}/template`);
    if (isSystem && status === 200) await expectRoundTrip(admin, shortName);
    else await exported(admin, shortName);
  }
});

test.each(FORMATS)('a file in %s takes records to another tenant, in another time zone', async (format) => {
  const other = await newTenant({ Rate: MODELS.Rate, Tag: MODELS.Tag, Memo: MODELS.Memo, Thing: MODELS.Thing });
  const fields = [...Object.keys(SCALARS).filter((name) => name !== 'text'), 'tag', 'rate'];
  for (const model of ['Tag', 'Rate']) await other.mustLoad(model, await exported(admin, model, { format }));
  const job = await other.load('Thing', await exported(admin, 'Thing', { format, fields: fields.join() }));
  expect(outcomes(job)).toEqual({ created: things.length });
  const valuesOf = async (client) =>
    (await client.records('Thing')).map((record) => ['code', ...fields].map((f) => record[f]?.label ?? record[f]));
  expect(await valuesOf(other)).toEqual(await valuesOf(admin));
});

test('a dynamic field goes by its label, unless the importer would misread that', async () => {
  const [header] = await linesOf(admin, 'Thing', { fields: 'df_badge,df_badges,df_scans,df_dayMany' });
  expect(header).toBe('code(*),"No. 1; ""best"".code(#)",\'=Badges (*).code(#),Text.id(#),dayMany(#)');
});

test('ids stand in for keys and references that an import would trim', async () => {
  const tenant = await newTenant({
    Tag: MODELS.Tag,
    Box: { code: required('STRING'), tag: one('Tag'), tags: several('Tag') },
  });
  const plain = await tenant.create('Tag', { code: 'a' });
  const padded = await tenant.create('Tag', { code: 'a\u00a0' });
  await tenant.create('Box', { code: 'B', tag: plain, tags: [plain, padded] });
  expect(await linesOf(tenant, 'Tag')).toEqual(['id(*),code', `${plain.id},a`, `${padded.id},"a\u00a0"`]);
  expect(await linesOf(tenant, 'Box')).toEqual(['code(*),tag.code,tags.id', `B,a,"[${plain.id},${padded.id}]"`]);
  for (const model of ['Tag', 'Box']) await expectRoundTrip(tenant, model);
  await tenant.create('Tag', { code: 'other' });
  expect(await linesOf(tenant, 'Tag', { text: 'other' })).toEqual(['code(*)', 'other']);
});

test('random records come back unchanged from fixed-width lines, and one that cannot is named', async () => {
  const format = 'data-loader-fixed';
  const short = [{ rule: 'MaxLength', arguments: { MaxAllowed: 50 } }];
  const number = (type, Precision) => ({ type, rules: [{ rule: 'IsNumber', arguments: { Precision } }] });
  const tenant = await newTenant(
    {
      Part: {
        code: { ...required('STRING'), rules: short },
        text: { type: 'STRING', rules: short },
        count: number('INTEGER', '11,0'),
        amount: number('BIG_DECIMAL', '30,6'),
        flag: 'BOOLEAN',
        day: 'LOCAL_DATE',
        parent: one('Part'),
      },
    },
    { timeZone: 'Europe/Berlin' },
  );
  const line = (value) =>
    value
      ?.replace(/[\r\n]/g, '')
      .slice(0, 40)
      .toWellFormed()
      .trim();
  let parent = null;
  for (const [index, { text, count, amount, flag, day }] of things.slice(0, 50).entries()) {
    const code = `${line(AWKWARD[index]) ?? 'P'}${index}`;
    parent = await tenant.create('Part', { code, text: line(text), count, amount, flag, day, parent });
  }
  await expectRoundTrip(tenant, 'Part', { format });

  await tenant.create('Part', { code: 'last', text: 'two\nlines' });
  const { status, body } = await tenant.request('GET', address('Part', { format }));
  expect([status, body.detail]).toEqual([422, expect.stringMatching(/"last".*in text.*line break/s)]);
});

test('the text NULL comes back as text', async () => {
  const tenant = await newTenant({ Word: { code: required('STRING'), note: 'STRING', twin: one('Word') } });
  await tenant.create('Word', { code: 'a', note: 'NULL', twin: await tenant.create('Word', { code: 'NULL' }) });
  for (const format of ['csv', 'xlsx', 'data-loader-csv']) await expectRoundTrip(tenant, 'Word', { format });
});
