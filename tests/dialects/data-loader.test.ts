import { expect, test } from 'vitest';
import { importInBatches } from '../engine/in-process.ts';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';

const text = (MaxAllowed) => ({ type: 'STRING', rules: [{ rule: 'MaxLength', arguments: { MaxAllowed } }] });
const number = (type, Precision) => ({ type, rules: [{ rule: 'IsNumber', arguments: { Precision } }] });
const code = { ...text(4), unique: true };
const to = (model) => ({ type: 'DOMAIN_OBJECT', to: model });

const admin = await newTenant(
  {
    Fund: { code, name: text(6), parent: to('Fund') },
    Share: { fund: to('Fund'), payer: text(5), percent: number('INTEGER', '3'), $: { keys: [['fund', 'payer']] } },
    Office: { code, parent: to('Office'), fund: to('Fund') },
    Site: {
      code,
      open: 'BOOLEAN',
      day: 'LOCAL_DATE',
      seen: 'ZONED_DATETIME',
      lat: { type: 'DOUBLE', rules: [{ rule: 'IsLatitude' }] },
      lon: { type: 'BIG_DECIMAL', scale: 6, rules: [{ rule: 'IsLongitude' }] },
      cost: number('BIG_DECIMAL', '7,3'),
    },
    Buoy: { code, lat: { type: 'BIG_DECIMAL', scale: 2, rules: [{ rule: 'IsLatitude' }] } },
    Memo: { text: 'STRING', pages: 'INTEGER' },
  },
  { timeZone: 'America/Chicago' },
);
await addHook(
  admin,
  'Share',
  'AFTER_CREATE',
  `const shares = await application.records.find('Share', { fund: object.fund.id });
   const total = shares.reduce((sum, share) => sum + share.percent, 0);
   if (total !== 100) throw new CustomLogicInterruptException('The shares total ' + total + '.');`,
);

const csv = (...lines) => ['AASHTOWareProjectDataLoader,csv', ...lines, ''].join('\r\n');
const fixed = (...lines) =>
  ['AASHTOWareProjectDataLoader', ...lines.map(([model, rest]) => model.padEnd(30) + rest), ''].join('\r\n');
const load = async (file, query = '', client = admin) => client.ended(await client.post(`/api/imports?${query}`, file));
const causes = async (job, outcome) =>
  (await admin.rows(job, outcome)).map(({ row, problems }) => [row, ...problems.map((problem) => problem.code)]);
const funds = () => admin.by('Fund', 'code');
const sharesOf = async (fund) =>
  (await admin.records('Share')).filter((share) => share.fund.label === fund).map(({ percent }) => percent);

test('records of several models follow their header rows, or else the layout', async () => {
  const job = await load(
    csv(
      'Fund,A1,  lead ,',
      'Fund,name,Code,CreatedDate,CreatedBy',
      'Fund,second,A2,,',
      'RecordID,fund.code,code',
      'office,A1,OA',
      'Fund,third,A3,,',
      'AASHTOWareProjectDataLoader,csv',
      'parent.code,code',
      'Fund,A1,A4',
    ),
  );
  expect(job).toMatchObject({ status: 'SUCCESS', model: 'Fund', counts: { total: 5, created: 5 } });
  expect(job.warnings).toHaveLength(2);
  expect(await funds()).toMatchObject({
    A1: { name: '  lead' },
    A2: { name: 'second' },
    A3: { name: 'third' },
    A4: { parent: { label: 'A1' } },
  });
  expect((await admin.by('Office', 'code')).OA.fund.label).toBe('A1');
});

test('a blank clears its field unless ignoreBlanks is set', async () => {
  await load(csv('Fund,B1,name1,'));
  expect(outcomes(await load(csv('Fund,B1,,'), 'ignoreBlanks=true'))).toEqual({ unchanged: 1 });
  expect(outcomes(await load(fixed(['Fund', 'B1'.padEnd(14)])))).toEqual({ updated: 1 });
  expect((await funds()).B1.name).toBe(null);
});

test('audit placeholders after the last field are passed over, and content there fails', async () => {
  const job = await load(csv('Fund,C1,x,,,,,', 'Fund,C2,x,,me,20240101'));
  expect(outcomes(job)).toEqual({ created: 1, failed: 1 });
  expect(await causes(job)).toEqual([[2, 'extra_cells']]);
});

test('every field type is read in both forms', async () => {
  const values = { open: true, day: '2024-02-29', seen: '2024-07-01T18:30:05Z', lat: -44.975, cost: '1.234' };
  await load(csv('Site,S1,y,20240229,20240701133005,-44583000,-093:15:30.25,1.234'));
  await load(fixed(['Site', 'S2  T2024022920240701133005-44583000      0931530251.234  ']));
  expect(await admin.by('Site', 'code')).toMatchObject({
    S1: { ...values, lon: '-93.258403' },
    S2: { ...values, lon: '93.258403' },
  });
});

test('a value that is not in its form fails', async () => {
  const job = await load(
    csv('Site,S3,x,02/03/2024,20240230120000,44603000,93153025,', 'Buoy,B1,44583012', 'Buoy,B2,44300000'),
  );
  expect(await causes(job)).toEqual([
    [1, 'not_a_boolean', 'not_a_date', 'impossible_date', 'invalid_latitude', 'invalid_longitude'],
    [2, 'invalid_latitude'],
  ]);
  expect((await admin.by('Buoy', 'code')).B2.lat).toBe('44.50');
});

test('fixed widths count characters, and a line of the wrong length never passes in silence', async () => {
  const job = await load(
    fixed(
      ['Fund', 'codename  pare'],
      ['Fund', 'D1  😀 é,"x    '],
      ['Fund', "D2  '=1+1 D1  "],
      ['Fund', 'D3  NULL'],
      ['Fund', 'D4  toolong    '],
      ['Share', 'D1  state10'],
    ),
  );
  expect(await funds()).toMatchObject({
    D1: { name: '😀 é,"x' },
    D2: { name: "'=1+1", parent: { label: 'D1' } },
    D3: { name: 'NULL' },
  });
  expect(await causes(job, 'warning')).toEqual([[3, 'short_line', 'missing_cells']]);
  expect((await admin.rows(job)).map(({ line, problems }) => [line, problems[0].message])).toEqual([
    [6, expect.stringContaining('has 45 characters, but a record of Fund has 44')],
    [7, expect.stringContaining('the number in "percent" may be cut short')],
  ]);
  expect(outcomes(await load(await admin.get(`/api/imports/${job.id}/failed.csv`)))).toEqual({ failed: 2 });
});

test('a model without a unique key creates records, and updates by a last cell with the id', async () => {
  expect(outcomes(await load(csv('Memo,first,1', 'Memo,first,1,')))).toEqual({ created: 2 });
  const [{ id }] = await admin.records('Memo');
  expect(outcomes(await load(csv(`Memo,edited,2,${id}`)))).toEqual({ updated: 1 });
  expect((await admin.records('Memo')).map((memo) => memo.text)).toEqual(['edited', 'first']);
});

test.each([
  [csv('Fund,Z1,,', 'Fnud,Z2,,', 'Fund,Z3,,'), 'Line 3 starts with "Fnud", which is no model that you may import.'],
  [csv('Fund,Z1,,', 'ImportRecord,1'), 'Line 3 starts with "ImportRecord"'],
  [csv('Fund,code,nmae', 'Fund,Z1,x'), 'Fund has no field "nmae". Did you mean "name"?'],
  [csv('Fund,name,parent', 'Fund,x,'), 'The key "code" is not a column'],
  [csv('User,username,password', 'User,ann,a-long-password'), 'cannot hold the secret "password"'],
  [fixed(['Memo', 'x']), 'text (MaxLength), pages (IsNumber with a Precision)'],
  ['AASHTOWareProjectDataLoader\nFund,Z1,,\n', 'the first line must be AASHTOWareProjectDataLoader,csv'],
  ['AASHTOWareProjectDataLoader,tsv\nFund,Z1,,\n', 'with no other text'],
])('a fault of the whole file refuses it before any write (%#)', async (file, message) => {
  expect(await load(file)).toMatchObject({ status: 'FAILED', error: expect.stringContaining(message) });
  expect((await funds()).Z1).toBeUndefined();
});

test('a file with no records succeeds', async () => {
  expect(await load(fixed())).toMatchObject({ status: 'SUCCESS', counts: { total: 0 } });
});

test('a model that the submitter may not write is answered like one that does not exist', async () => {
  const user = await admin.newUser('clerk', { Memo: ['POST'], Site: ['GET'] });
  const errorFor = async (model) => (await load(csv(`${model},code,day`), '', user)).error.replace(model, '');
  expect(await errorFor('Site')).toBe(await errorFor('Nothing'));
});

test('shares that total 100 go in as a group, and a group that does not leaves nothing', async () => {
  const job = await load(
    fixed(
      ['Fund', 'E1            ,+'],
      ['Share', 'E1  state 60,+'],
      ['Share', 'E1  city 40 '],
      ['Fund', 'E2            ,+'],
      ['Share', 'E2  state 60,+'],
      ['Share', 'E2  city  30'],
      ['Fund', 'E3            '],
    ),
  );
  expect(outcomes(job)).toEqual({ created: 4, failed: 3 });
  expect(await sharesOf('E1')).toEqual([60, 40]);
  expect((await funds()).E2).toBeUndefined();
  const innocent = [{ code: 'group_failed', message: 'This row commits together with row 5 on line 6, which failed.' }];
  expect(await admin.rows(job)).toMatchObject([
    { model: 'Fund', values: { code: 'E2' }, joinsNext: true, problems: innocent },
    { model: 'Share', values: { 'fund.code': 'E2' }, problems: [{ message: expect.stringContaining('total 90') }] },
    { model: 'Share', values: { payer: 'city' }, problems: innocent },
  ]);

  expect(outcomes(await admin.retry(job))).toEqual({ failed: 3 });
  expect(outcomes(await admin.retry(job, [{ row: 6, values: { percent: '40' } }]))).toEqual({ created: 3 });
  expect(await sharesOf('E2')).toEqual([60, 40]);
});

test('a group that the file leaves open fails, and so does one that would have to wait', async () => {
  const job = await load(csv('Fund,F1,,F3,+', 'Fund,F2,,', 'Fund,F3,,', 'Fund,F4,,,+', 'Fund,F5,,,+'));
  expect(await causes(job)).toEqual([
    [1, 'not_found'],
    [2, 'group_failed'],
    [4, 'group_failed'],
    [5, 'open_group'],
  ]);
  expect(outcomes(await admin.retry(job))).toEqual({ created: 2, failed: 2 });
});

test('failed.csv is a Data Loader file that means the same and settles its rows', async () => {
  const job = await load(
    csv('Fund,G1," -x",,+', 'Share,percent,payer,fund.code', 'Share,55,"NULL",G1,+', 'Share,4x,city,G1', 'Fund,G2,,'),
  );
  const file = await admin.get(`/api/imports/${job.id}/failed.csv`);
  expect(file.split('\r\n').map((line) => line.replace(/(,\d),".*\]"/, '$1,…'))).toEqual([
    '\uFEFFAASHTOWareProjectDataLoader,csv',
    'Fund,code,name,parent.code,_row,_error',
    'Fund,G1, -x,,1,…,+',
    'Share,percent,payer,fund.code,_row,_error',
    'Share,55,"NULL",G1,2,…,+',
    'Share,4x,city,G1,3,…',
    '',
  ]);
  expect(outcomes(await load(file.replace('4x', '45')))).toEqual({ created: 3 });
  expect((await funds()).G1.name).toBe(' -x');
  expect((await admin.by('Share', 'payer')).NULL.percent).toBe(55);
  expect((await admin.get(`/api/imports/${job.id}`)).open).toBe(0);
});

const groupFor = (fund) => [`Fund,${fund},,,+`, `Share,${fund},state,70,+`, `Share,${fund},city,30`];

test('a dry run writes nothing, and its commit can be undone', async () => {
  const dry = await load(csv(...groupFor('H1'), 'Office,OH,,H2', 'Fund,H2,,'), 'dryRun=true');
  expect(outcomes(dry)).toEqual({ created: 5 });
  expect((await funds()).H1).toBeUndefined();
  const job = await admin.commit(dry);
  expect(await sharesOf('H1')).toEqual([70, 30]);
  expect(outcomes(await admin.undo(job))).toEqual({ deleted: 5 });
  expect((await funds()).H1).toBeUndefined();
});

test('an atomic file with a bad row writes nothing, and its retry keeps the groups', async () => {
  const job = await load(csv(...groupFor('I1'), 'Site,SI,maybe,,,,,'), 'atomic=true');
  expect(outcomes(job)).toEqual({ skipped: 3, failed: 1 });
  expect((await funds()).I1).toBeUndefined();
  expect(outcomes(await admin.retry(job, [{ row: 4, values: { open: 'T' } }]))).toEqual({ created: 4 });
});

test.each([1, 2, 3, 100])('groups and references to later rows hold in batches of %i', async (size) => {
  const [a, b, c, d] = [...'abcd'].map((letter) => letter + size);
  const lines = [
    `Fund,${a},first,${b}`,
    `Office,${a},${b},${a}`,
    `Office,${c},,${d}`,
    `Office,${c},,`,
    ...groupFor(c),
    `Office,${b},,`,
    `Office,${d},,none`,
    'Fund,code,name',
    `Fund,${a},second`,
    `Fund,${b},`,
    `Fund,${d},`,
  ];
  const job = await importInBatches(admin, '', csv(...lines), size);
  expect(outcomes(job)).toEqual({ created: 9, updated: 2, failed: 1 });
  expect(await causes(job)).toEqual([[9, 'not_found']]);
  expect((await funds())[a]).toMatchObject({ name: 'second', parent: { label: b } });
  expect(await admin.by('Office', 'code')).toMatchObject({
    [a]: { parent: { label: b }, fund: { label: a } },
    [c]: { fund: null },
  });
  expect(await sharesOf(c)).toEqual([70, 30]);
});

test('a header row with no record under it is reported with its line, and so is one that is refused', async () => {
  const job = await load(csv('Site,code,lat', 'Site,HD1,', 'Site,Lat,code', 'Memo,after,1'));
  expect(job.warnings).toEqual([expect.stringContaining('Line 4 was read as a header row, but no record')]);
  expect((await load(csv('Site,code,lat'))).warnings.join()).not.toContain('header row');
  const refused = await load(csv('Site,code,lat', 'Site,HD2,', 'Site,code,lat,lonn'));
  expect(refused.error).toMatch(/^Line 4 was read as a header row\. .*"lonn"/);
});

test("the summary drops a value that follows its field's name", async () => {
  const { id } = await load(csv('Site,code,cost', 'Site,SM1,123456.5'));
  expect((await admin.get(`/api/imports/${id}/problems`)).items[0].summary).toBe('1 row: cost has too many digits');
});
