import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { submitSeedFolder } from '../../core/seeds/submit-package.ts';
import { awaitPackage } from '../../core/seeds/watch-package.ts';
import { outcomes } from '../support/client.ts';
import { scratchFolder, writeFiles } from '../support/process.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addDynamicField, CONTRACTS, download, upload } from './contracts.ts';

/** `seed` adds files to a seed folder, loads it, and gives the tenant's latest import. */
async function seededTenant() {
  const admin = await newTenant(CONTRACTS);
  const outer = scratchFolder({
    'outside.txt': 'outside',
    'seeds/development/Organization.csv': `tenant\n${admin.tenant.name}\n`,
  });
  onTestFinished(() => rmSync(outer, { recursive: true }));
  const folder = join(outer, 'seeds');
  const seed = async (contracts, files = {}) => {
    writeFiles(folder, { ...files, [`development/${admin.tenant.name}/Contract.csv`]: contracts });
    const id = await submitSeedFolder(core, admin.tenant, folder, 'development');
    await awaitPackage(core, admin.tenant, id, AbortSignal.timeout(100_000));
    return (await admin.get('/api/imports')).items[0];
  };
  return { admin, seed };
}

const problemsOf = async (client, job) =>
  (await client.rows(job, 'failed')).map(({ values, problems }) => [
    values['code(*)'],
    ...problems.map(({ code }) => code),
  ]);
const attachmentNames = async (admin) => (await admin.records('StorageFieldValue')).map(({ name }) => name).sort();

test('seed files are attached by path, once, and again when their bytes change', async () => {
  const { admin, seed } = await seededTenant();
  await addDynamicField(admin, 'Contract', 'Photos', { name: 'photos', fieldType: 'FILE' }, { multiple: true });
  const csv =
    'code(*),scan,annexes[:],parent.code,Photos(#)\nA,docs\\a.pdf,[docs/b.txt:docs/c.txt],B,[docs/c.txt]\nB,docs/b.txt,,,\n';
  const first = await seed(csv, { 'docs/a.pdf': 'first', 'docs/b.txt': 'b', 'docs/c.txt': '' });
  expect(outcomes(first)).toEqual({ created: 2 });
  const { A } = await admin.by('Contract', 'code');
  expect([A.scan, ...A.annexes, ...A.df_photos].map(({ label }) => label)).toEqual([
    'a.pdf',
    'b.txt',
    'c.txt',
    'c.txt',
  ]);
  const { body, headers } = await download(admin, A.scan);
  expect([body, headers.get('Content-Type')]).toEqual(['first', 'application/pdf']);

  const again = await seed(`${csv}\n`);
  expect(outcomes(again)).toEqual({ unchanged: 2 });
  expect(await attachmentNames(admin)).toEqual(['a.pdf', 'b.txt', 'c.txt']);

  const changed = await seed(`${csv}\n`, { 'docs/a.pdf': 'second' });
  expect(changed.md5).not.toBe(again.md5);
  expect(outcomes(changed)).toEqual({ updated: 1, unchanged: 1 });
  expect((await download(admin, (await admin.by('Contract', 'code')).A.scan)).body).toBe('second');
});

test('a row that fails or deletes makes no attachment, and a path cannot leave the seed folder', async () => {
  const { admin, seed } = await seededTenant();
  await admin.create('Contract', { code: 'old' });
  const rows = [
    'code(*),pages,scan,annexes,DELETE_FLAG',
    'good,1,good.txt,,',
    'bad,many,unused.txt,good.txt,',
    'lost,1,,"unused.txt,lost.txt",',
    'out,1,../outside.txt,,',
    'old,1,unused.txt,lost.txt,Y',
  ];
  const job = await seed(rows.join('\n'), { 'good.txt': 'good', 'unused.txt': 'unused' });
  expect(outcomes(job)).toEqual({ created: 1, deleted: 1, failed: 3 });
  expect((await problemsOf(admin, job)).slice(1)).toEqual([
    ['lost', 'file_not_found'],
    ['out', 'file_not_found'],
  ]);
  expect(await attachmentNames(admin)).toEqual(['good.txt']);

  const edits = [{ row: 2, values: { pages: '2', annexes: '' } }];
  await admin.retry(job, edits);
  expect((await download(admin, (await admin.by('Contract', 'code')).bad.scan)).body).toBe('unused');
});

test('purging a seed file that may hold passwords spares an attachment with the same bytes', async () => {
  const { admin, seed } = await seededTenant();
  const users = 'username(*)\nsomeone\n';
  await seed('code(*),scan\nA,list.txt\n', { 'list.txt': users, 'spare/User.csv': users });
  expect((await download(admin, (await admin.by('Contract', 'code')).A.scan)).body).toBe(users);
});

test("a plain upload can keep or clear a record's files, but has no paths", async () => {
  const admin = await newTenant(CONTRACTS);
  const [a, b] = [await upload(admin, 'a.pdf'), await upload(admin, 'b.pdf')];
  for (const code of ['kept', 'cleared']) await admin.create('Contract', { code, scan: a, annexes: [a, b] });
  const rows = [
    'code(*),scan,annexes',
    'kept,a.pdf,"b.pdf,a.pdf"',
    'cleared,,[]',
    'cleared,a.pdf,',
    'new,docs/a.pdf,',
    'blank,,',
  ];
  const job = await admin.load('Contract', rows.join('\n'));
  expect(outcomes(job)).toEqual({ unchanged: 1, updated: 1, created: 1, failed: 2 });
  expect(await problemsOf(admin, job)).toEqual([
    ['cleared', 'file_not_uploaded'],
    ['new', 'file_not_uploaded'],
  ]);
  expect((await admin.rows(job, 'failed'))[1].problems[0].message).toMatch(
    /"docs\/a.pdf".*POST \/api\/files.*scan\.id/,
  );
  expect((await admin.by('Contract', 'code')).cleared).toMatchObject({ scan: null, annexes: [] });
  expect((await admin.load('Contract', 'scan(*)\na.pdf\n')).error).toContain('cannot be a key');
});
