import { expect, test } from 'vitest';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { item, problems, refusal, stockTenant } from './stock.ts';

const DRY = { dryRun: true };

test('a dry run reports each row and its changes, writes nothing, and commits once', async () => {
  const admin = await stockTenant();
  await admin.mustLoad('Item', 'sku,qty,region.code\nA,1,N\nB,1,\nC,1,\n');
  const before = await admin.records('Item');
  const file = 'sku(*),qty,region.code,parent.sku,DELETE_FLAG\nA,2,S,,\nB,1,,,\nC,,,,Y\nD,4,,E,\nE,5,,,\nF,x,,,\n';
  const dry = await admin.load('Item', file, DRY);
  expect(dry).toMatchObject({ status: 'PARTIAL_SUCCESS', dryRun: true });
  expect(outcomes(dry)).toEqual({ created: 2, updated: 1, unchanged: 1, deleted: 1, failed: 1 });
  expect(await admin.records('Item')).toEqual(before);
  expect((await admin.rows(dry, 'created')).map(({ row }) => row)).toEqual([4, 5]);
  expect(await admin.rows(dry, 'deleted')).toMatchObject([{ row: 3, values: { 'sku(*)': 'C' } }]);
  expect(await admin.rows(dry, 'updated')).toMatchObject([
    {
      row: 1,
      changes: [
        { field: 'qty', from: 1, to: 2 },
        { field: 'region', from: { label: 'North' }, to: { label: 'South' } },
      ],
    },
  ]);
  for (const verb of ['retry', 'undo'])
    expect(await refusal(admin, 'POST', `/api/imports/${dry.id}/${verb}`)).toMatch(/^409/);

  const [real, again] = await Promise.all([admin.commit(dry), admin.commit(dry)]);
  expect(real).toMatchObject({ id: again.id, commitOf: dry.id, dryRun: false, counts: dry.counts });
  expect(Object.keys(await admin.by('Item', 'sku'))).toEqual(['A', 'B', 'E', 'D']);
  expect(await refusal(admin, 'POST', `/api/imports/${real.id}/commit`)).toBe('409 cannot_commit');
});

test('commit reads the file against the records as they are by then', async () => {
  const admin = await stockTenant();
  const dry = await admin.load('Item', 'sku(*),region.code\nA,W\n', DRY);
  await admin.create('Region', { name: 'West', code: 'W' });
  expect([outcomes(dry), outcomes(await admin.commit(dry))]).toEqual([{ failed: 1 }, { created: 1 }]);
});

test('a dry run leaves nothing that its hooks wrote, and no model', async () => {
  const admin = await stockTenant();
  await admin.define({ Paper: { scan: 'FILE' } });
  await addHook(
    admin,
    'Item',
    'AFTER_CREATE',
    `await application.records.create('Paper', { scan: await application.files.create({ name: 'a.txt', data: 'a' }) })`,
  );
  const files = () => admin.sql('select (select count(*) from _attachments) + (select count(*) from "Paper") as n');
  expect(outcomes(await admin.load('Item', 'sku\nA\n', DRY))).toEqual({ created: 1 });
  expect(await files()).toEqual([{ n: 0 }]);
  expect(outcomes(await admin.load('DomainClass', 'shortName\nGhost\n', DRY))).toEqual({ created: 1 });
  expect(await refusal(admin, 'GET', '/api/records/Ghost')).toBe('404 unknown_model');
});

test('a dry run shows no value that its submitter cannot read, and keeps no password', async () => {
  const admin = await stockTenant();
  await admin.create('Item', { sku: 'A', qty: 1 });
  const writer = await admin.newUser('writer', { Item: ['PUT'] });
  const [{ changes }] = await writer.rows(await writer.load('Item', 'sku(*),qty\nA,2\n', DRY), 'updated');
  expect(changes).toEqual([{ model: 'Item', id: 1, field: 'qty' }]);

  const dry = await admin.load('User', 'username(*),password\nwriter,a-brand-new-password\n', DRY);
  expect(JSON.stringify(await admin.rows(dry, 'updated'))).not.toMatch(/brand-new|scrypt/);
  expect(await refusal(admin, 'POST', `/api/imports/${dry.id}/commit`)).toBe('409 cannot_commit');
});

test('with atomic, one bad row fails and the others are skipped, until a retry takes them all', async () => {
  const admin = await stockTenant();
  const file = manyRows('sku,qty,region', 700, (n) => `S${n},${n === 650 ? 'x' : n},${n === 3 ? 'Twin' : 'North'}`);
  const job = await admin.load('Item', file, { atomic: true });
  expect(job).toMatchObject({ status: 'FAILED', open: 700, error: null });
  expect(outcomes(job)).toEqual({ failed: 2, skipped: 698 });
  expect(await problems(admin, job, 'failed')).toEqual([
    '3 failed region ambiguous_lookup',
    '650 failed qty not_a_number',
  ]);
  expect(outcomes(await admin.retry(job, [{ row: 3, values: { region: 'South' } }]))).toEqual({
    failed: 1,
    skipped: 699,
  });
  expect(await admin.count('Item')).toBe(0);

  const last = await admin.retry(job, [{ row: 650, values: { qty: '650' } }]);
  expect([last.status, outcomes(last), await admin.count('Item')]).toEqual(['SUCCESS', { created: 700 }, 700]);
  expect((await admin.get(`/api/imports/${job.id}`)).open).toBe(0);
  expect((await item(admin, 'S3')).region.label).toBe('South');
});

test('an atomic import shows progress but no record, cannot pause, and leaves nothing when cancelled', async () => {
  const admin = await stockTenant();
  await addHook(admin, 'Item', 'BEFORE_CREATE', 'await application.records.count("Item")');
  const job = await admin.submit('Item', manyRows('sku', 20_000, String), { atomic: true });
  await expect.poll(async () => (await admin.get(`/api/imports/${job.id}`)).counts.created).toBeGreaterThan(0);
  expect(await admin.count('Item')).toBe(0);
  expect(await refusal(admin, 'POST', `/api/imports/${job.id}/pause`)).toBe('409 cannot_pause');
  const cancelled = await admin.post(`/api/imports/${job.id}/cancel`);
  expect([cancelled.status, outcomes(cancelled)]).toEqual(['CANCELLED', {}]);
  // This waits for the model's lock, and so for the import's transaction to end.
  await admin.create('Item', { sku: 'after' });
  expect(await admin.count('Item')).toBe(1);
});

test('uploading a mended failed.csv settles its rows, so a retry does not apply them again', async () => {
  const admin = await stockTenant();
  const job = await admin.load('Item', 'name,region.code\nBolt,W\nNut,X\n');
  await admin.create('Region', { code: 'W' });
  await admin.load('Item', await admin.get(`/api/imports/${job.id}/failed.csv`));
  expect((await admin.retry(job)).counts).toMatchObject({ total: 1, failed: 1 });
  expect(await admin.count('Item')).toBe(1);
});
