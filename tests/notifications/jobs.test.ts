import { expect, test } from 'vitest';
import { authenticate } from '../../core/access/tokens.ts';
import { finishImport } from '../../core/imports/finish.ts';
import { finishPackage } from '../../core/seeds/finish-package.ts';
import { submitSeedZip } from '../../core/seeds/submit-zip.ts';
import { closeGate } from '../imports/gate.ts';
import { ended, upload, zipOf } from '../seeds/zips.ts';
import { core, newTenant } from '../support/tenant.ts';
import { inbox } from './inbox.ts';

const admin = await newTenant({ Item: { sku: 'STRING', qty: 'INTEGER' } });

/** The title and body of each message about an import. */
async function told({ id }, client = admin) {
  const about = (await inbox(client)).filter(({ link }) => link === `/api/imports/${id}`);
  return about.map(({ title, body }) => `${title}: ${body}`);
}

test('an import, its retry and its undo each send one message with their counts', async () => {
  const job = await admin.load('Item', 'sku(*),qty\nA,1\nB,many\n', { fileName: 'stock.csv' });
  await finishImport(core, admin.tenant, job.id);
  expect(await told(job)).toEqual([
    `Import ${job.id} of Item has finished with problems: File: stock.csv\n2 rows: 1 created, 1 failed.`,
  ]);
  const retry = await admin.retry(job, [{ row: 2, values: { qty: '2' } }]);
  expect(await told(retry)).toEqual([
    `Import ${retry.id} of Item, a retry of import ${job.id}, has finished: File: stock.csv\n1 row: 1 created.`,
  ]);
  expect(await told(await admin.undo(job))).toEqual([
    `The undo of import ${job.id} has finished: File: stock.csv\n1 record: 1 deleted.`,
  ]);
});

test('a dry run, its commit and atomic imports say what was written', async () => {
  const [dry, good, bad] = await Promise.all([
    admin.load('Item', 'sku\nC\n', { dryRun: true }),
    admin.load('Item', 'sku\nD\n', { atomic: true }),
    admin.load('Item', 'sku,qty\nE,1\nF,many\n', { atomic: true }),
  ]);
  const commit = await admin.commit(dry);
  expect((await Promise.all([dry, commit, good, bad].map((job) => told(job)))).flat()).toEqual([
    `Dry run ${dry.id} of Item has finished: 1 row: 1 created.\nIt was a dry run, so nothing was written.`,
    `Import ${commit.id} of Item has finished: 1 row: 1 created.`,
    `Import ${good.id} of Item has finished: 1 row: 1 created.`,
    `Import ${bad.id} of Item has failed: 2 rows: 1 skipped, 1 failed.\nIt is atomic, so nothing was written.`,
  ]);
});

test('a refused file is reported with its cause, unless that may quote a password', async () => {
  const [plain, users] = await Promise.all([admin.load('Item', 'colour\nred\n'), admin.load('User', 'eve,hunter2\n')]);
  expect(await told(plain)).toEqual([`Import ${plain.id} of Item has failed: No row was written.\n${plain.error}`]);
  expect(await told(users)).toEqual([
    `Import ${users.id} of User has failed: No row was written.\nThe file was refused. The import says why.`,
  ]);
});

test('a cancel and a lost workflow tell the submitter, and not whoever ended the import', async () => {
  const clerk = await admin.newUser('clerk', { Item: ['GET', 'POST'] });
  const gate = await closeGate(admin);
  const [cancelled, lost] = [await clerk.submit('Item', 'sku\nG\n'), await clerk.submit('Item', 'sku\nH\n')];
  await admin.post(`/api/imports/${cancelled.id}/cancel`);
  // What the sweep calls for a terminated workflow.
  await finishImport(core, admin.tenant, lost.id, 'It was terminated.');
  await gate.open();
  expect([...(await told(cancelled, clerk)), ...(await told(lost, clerk))]).toEqual([
    `Import ${cancelled.id} of Item was cancelled: No row was written.`,
    `Import ${lost.id} of Item has failed: No row was written.\nIt was terminated.`,
  ]);
  expect(await told(cancelled)).toEqual([]);
});

test("a package sends one message and its files none, but a person's retry of a file does", async () => {
  await admin.sql('delete from _messages');
  const files = { 'Item.csv': 'sku(*),qty\nP,1\nQ,many\n' };
  const first = await upload(admin, files);
  await finishPackage(core, admin.tenant, first.id);
  const again = await upload(admin, files);
  const retry = await admin.retry(first.files[0].import);
  expect(await inbox(admin)).toMatchObject([
    { link: `/api/imports/${retry.id}` },
    { link: `/api/seed-packages/${again.id}` },
    {
      link: `/api/seed-packages/${first.id}`,
      title: `Seed package ${first.id} has finished with problems`,
      body: '1 file: 0 loaded, 0 unchanged.\nRows: 1 created, 1 failed.\nNot loaded in full: Item.csv.',
    },
  ]);
});

test("a quiet package, and one of Millrace's own, send nothing", async () => {
  await admin.sql('delete from _messages');
  const actor = await authenticate(core.pool, admin.token);
  const submit = async (by, quiet) => {
    const bytes = [await zipOf({ 'Item_more.csv': `sku\n${quiet}\n` })];
    return ended(admin, { id: await submitSeedZip(core, by, { bytes, environment: 'development', quiet }) });
  };
  const packages = await Promise.all([submit(actor, true), submit({ ...actor, userId: null }, false)]);
  expect(packages.map(({ status }) => status)).toEqual(['SUCCESS', 'SUCCESS']);
  expect(await admin.sql('select title from _messages')).toEqual([]);
});
