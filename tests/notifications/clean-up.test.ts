import { expect, test } from 'vitest';
import { cleanUp } from '../../core/clean-up/clean-up.ts';
import { addAction, run } from '../actions/actions.ts';
import { upload } from '../seeds/zips.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addWizard, execRecords, read, walk } from '../wizards/wizards.ts';

const admin = await newTenant({ Order: { number: 'STRING', qty: 'INTEGER', note: 'STRING', scan: 'FILE' } });
const clean = () => cleanUp(core, admin.tenant);
const count = async (from) => (await admin.sql(`select count(*) from ${from}`))[0].count;
const fileStatus = async ({ id }) => (await admin.request('GET', `/api/files/${id}`)).status;

/** Moves these columns of all rows so far into the past. */
function age(days, table, ...columns) {
  const changes = columns.map((column) => `"${column}" = "${column}" - interval '${days} days'`);
  return admin.sql(`update "${table}" set ${changes.join(', ')}`);
}

test('old uploads and undo data go; a retry and failed.csv still work, and a commit says why it cannot', async () => {
  const [partial, dry, committed] = await Promise.all([
    admin.load('Order', 'number,qty\nA,1\nB,many\n'),
    admin.load('Order', 'number\nC\n', { dryRun: true }),
    admin.load('Order', 'number\nD\n', { dryRun: true }),
  ]);
  await age(31, 'ImportRecord', 'finishedAt');
  const commit = await admin.commit(committed);
  await admin.sql(`insert into _files ("createdAt") select now() - interval '2 days' from generate_series(1, 45)`);
  await clean();

  expect(await admin.sql('select i.id from _files f left join "ImportRecord" i on file = f.id')).toEqual([
    { id: commit.id },
  ]);
  expect(await admin.sql('select distinct import from _undo_steps')).toEqual([{ import: commit.id }]);
  expect((await admin.request('POST', `/api/imports/${dry.id}/commit`)).body).toMatchObject({
    code: 'cannot_commit',
    detail: expect.stringContaining('30 days, as MILLRACE_UPLOAD_DAYS says'),
  });
  expect(await admin.get(`/api/imports/${partial.id}/failed.csv`)).toContain('B,many');
  expect((await admin.retry(partial, [{ row: 2, values: { qty: '2' } }])).status).toBe('SUCCESS');
});

test('a package keeps its files while a row is open, and loads again without them', async () => {
  const files = {
    'Order.csv': 'number(*),qty,note(F),scan\nP,1,,a.txt\nQ,many,b.txt,\n',
    'a.txt': 'scan',
    'b.txt': 'note',
  };
  const seeds = await upload(admin, files);
  await age(31, '_packages', 'finishedAt');
  await age(31, 'ImportRecord', 'finishedAt');
  await clean();
  await admin.retry(seeds.files[0].import, [{ row: 2, values: { qty: '2' } }]);
  const { P, Q } = await admin.by('Order', 'number');
  expect(Q.note).toBe('note');

  await clean();
  expect([await count('_package_files'), await count('_files')]).toEqual([0, 1]);
  expect(await admin.get(`/api/files/${P.scan.id}`)).toBe('scan');
  expect(await upload(admin, files)).toMatchObject({ status: 'SUCCESS', files: [{ unchanged: true }] });
});

test('an old run goes with the download that it made, unless something else has that', async () => {
  const loose = await admin.post('/api/files?name=loose.txt', 'loose');
  const make = `const download = await application.files.create({ name: 'made.txt', data: 'made' });`;
  const perform = async (code) => run(admin, await addAction(admin, code));
  const own = await perform(`${make} return { download };`);
  const attached = await perform(
    `${make} await application.records.create('Order', { scan: download }); return { download };`,
  );
  const lent = await perform(`return { download: ${loose.id} };`);
  const [tuned, input, running] = [
    await perform('return 1'),
    await perform(`${make} return { download };`),
    await perform('return 2'),
  ];
  await age(91, 'DynamicActionExecRecord', 'startedAt', 'finishedAt');
  await age(91, 'StorageFieldValue', 'dateCreated');
  await admin.sql(`
    update "DynamicActionExecRecord" set "finishedAt" = null, "tuningOf" = ${tuned.id},
    parameters = '{"file":{"id":${input.download.id}}}' where id = ${running.id}`);
  const recent = await perform('return 3');
  await clean();

  const left = await admin.records('DynamicActionExecRecord');
  expect(left.map(({ id }) => id)).toEqual([tuned.id, input.id, running.id, recent.id]);
  const downloads = [own, attached, lent, input].map(({ download }) => fileStatus(download));
  expect(await Promise.all(downloads)).toEqual([404, 200, 200, 200]);
});

test('old hook records and messages go, batch after batch, and newer ones stay', async () => {
  const series = `generate_series(1, 2500) n, lateral (select now() - interval '1 day' * (89 + least(n - 1, 2)) * 0.999) t(at)`;
  await admin.sql(`
    delete from _messages;
    insert into _messages ("user", title, body, "createdAt") select 1, n, '', at from ${series};
    insert into "DynamicObjectHookExecRecord" (hook, "hookType", model, status, runs, record, "execLog", "dateCreated")
    select '', '', '', '', 1, '', '', at from ${series}`);
  await cleanUp(core, admin.tenant, AbortSignal.abort());
  expect(await count('_messages')).toBe(2500);
  await clean();
  expect([await count('_messages'), await admin.count('DynamicObjectHookExecRecord')]).toEqual([2, 2]);
});

test('a wizard run goes with its exec records once it has long ended', async () => {
  const wizard = await addWizard(admin, { First: {}, Second: {} });
  const [ended, waiting] = [await walk(admin, wizard, {}, {}), await walk(admin, wizard, {})];
  await age(91, '_wizard_runs', 'finishedAt');
  await clean();

  await expect(read(admin, ended)).rejects.toThrow('404');
  expect([(await execRecords(admin, ended)).length, (await execRecords(admin, waiting)).length]).toEqual([0, 1]);
});
