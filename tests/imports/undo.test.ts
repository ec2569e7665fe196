import { expect, test } from 'vitest';
import { expireUndoData } from '../../core/imports/undo/expire.ts';
import { addDynamicField, upload } from '../files/contracts.ts';
import { addHook } from '../hooks/hooks.ts';
import { definitionPath } from '../models/definitions.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { core } from '../support/tenant.ts';
import { closeGate } from './gate.ts';
import { item, refusal, stockTenant } from './stock.ts';

const stateOf = async (admin, model = 'Item') =>
  (await admin.records(model)).map(({ version, lastUpdated, lastUpdatedBy, ...rest }) => rest);
const leftAlone = async (admin, undo) =>
  (await admin.rows(undo, 'skipped')).map(({ values, problems }) => `${values.label} ${problems[0].code}`).sort();
const patch = async (admin, sku, values) =>
  admin.call('PATCH', `/api/records/Item/${(await item(admin, sku)).id}`, values);

test('undo restores updated and deleted records, with their ids and links, and removes created ones', async () => {
  const admin = await stockTenant();
  await addDynamicField(admin, 'Item', 'Tags', { name: 'tags', fieldType: 'STRING' }, { multiple: true });
  await admin.mustLoad(
    'Item',
    'sku,price,big,due,markets.code[:],Tags(#)\nA,1.50,9007199254740993,2024-01-01 10:00:00.123456,N:S,[a]\nB,2,,,E,"[b,c]"\n',
  );
  const before = await stateOf(admin);
  const job = await admin.mustLoad(
    'Item',
    'sku(*),price,big,due,markets.code[:],Tags(#),DELETE_FLAG\nA,3,1,,E,,\nB,,,,,,Y\nC,4,,,N,,\nA,5,2,,,[z],\nC,6,,,,,\n',
  );
  const undo = await admin.undo(job);
  expect(undo).toMatchObject({ status: 'SUCCESS', undoOf: job.id, open: 0 });
  expect(outcomes(undo)).toEqual({ created: 1, updated: 1, deleted: 1 });
  expect(await stateOf(admin)).toEqual(before);
  expect(await refusal(admin, 'POST', `/api/imports/${job.id}/undo`)).toBe('409 already_undone');
  expect(await refusal(admin, 'POST', `/api/imports/${undo.id}/undo`)).toBe('409 cannot_undo');
});

test('what has changed or been referred to since is left whole and listed, and a later undo can take it', async () => {
  const admin = await stockTenant();
  await admin.mustLoad('Item', 'sku,qty\nold,1\ngone,1\n');
  const job = await admin.mustLoad(
    'Item',
    'sku(*),qty,DELETE_FLAG\nold,2,\ngone,,Y\nedited,1,\nparent,1,\nfree,1,\nparent,2,\n',
  );
  await patch(admin, 'old', { name: 'mine' });
  await patch(admin, 'edited', { name: 'mine' });
  const child = await admin.create('Item', { sku: 'gone', parent: await item(admin, 'parent') });
  const undo = await admin.undo(job);
  expect([undo.status, outcomes(undo)]).toEqual(['PARTIAL_SUCCESS', { deleted: 1, skipped: 4 }]);
  expect(await leftAlone(admin, undo)).toEqual([
    ' duplicate',
    'edited changed_since',
    'old changed_since',
    'parent changed_since',
  ]);
  expect(await admin.by('Item', 'sku')).toMatchObject({ old: { qty: 2 }, parent: { qty: 2 } });

  await admin.call('DELETE', `/api/records/Item/${child.id}`);
  expect(outcomes(await admin.undo(job))).toEqual({ created: 1, deleted: 1, unchanged: 1, skipped: 2 });
  expect(Object.keys(await admin.by('Item', 'sku'))).toEqual(['old', 'gone', 'edited']);
});

test('imports can be undone one after another, last first, while versions only grow', async () => {
  const admin = await stockTenant();
  const jobs = [];
  for (const qty of [1, 2, 3]) jobs.push(await admin.mustLoad('Item', `sku(*),qty\nA,${qty}\n`));
  await admin.undo(jobs[2]);
  await admin.undo(jobs[1]);
  expect(await item(admin, 'A')).toMatchObject({ qty: 1, version: 4 });
  expect(outcomes(await admin.undo(jobs[0]))).toEqual({ deleted: 1 });
});

test("undo covers what hooks wrote, attachments' bytes too, and runs no hook or default", async () => {
  const admin = await stockTenant();
  await admin.define({ Paper: { name: 'STRING', scan: 'FILE' } });
  const scan = await upload(admin, 'old.txt', 'old bytes');
  await admin.create('Paper', { name: 'old', scan });
  await admin.create('Item', { sku: 'A', active: null });
  await addHook(
    admin,
    'Item',
    'AFTER_DELETE',
    `const made = await application.files.create({ name: 'new.txt', data: 'new' });
    await application.records.update('Paper', 1, { scan: made });
    await application.records.delete('StorageFieldValue', ${scan.id});`,
  );
  const before = [await stateOf(admin), await stateOf(admin, 'Paper'), await stateOf(admin, 'StorageFieldValue')];
  const job = await admin.mustLoad('Item', 'sku(*),DELETE_FLAG\nA,Y\n');
  await addHook(admin, 'Item', 'BEFORE_CREATE', 'throw new CustomLogicInterruptException("No")');
  expect((await admin.undo(job)).status).toBe('SUCCESS');
  expect([await stateOf(admin), await stateOf(admin, 'Paper'), await stateOf(admin, 'StorageFieldValue')]).toEqual(
    before,
  );
  expect(await admin.get(`/api/files/${scan.id}`)).toBe('old bytes');
});

test('undo follows a renamed field, and leaves a record whose earlier value no longer fits', async () => {
  const admin = await stockTenant();
  await admin.mustLoad('Item', 'sku,note\nA,7\nB,seven\n');
  const job = await admin.mustLoad('Item', 'sku(*),note\nA,1\nB,2\n');
  await admin.call('PATCH', await definitionPath(admin, 'Item.note'), { name: 'count', dataType: 'INTEGER' });
  expect(await leftAlone(admin, await admin.undo(job))).toEqual(['B model_changed']);
  expect(await admin.records('Item')).toMatchObject([{ count: 7 }, { count: 2 }]);
});

test('a cancelled import can be undone, and a running one cannot', async () => {
  const admin = await stockTenant();
  const gate = await closeGate(admin);
  const job = await admin.submit('Item', manyRows('sku', 1000, String));
  await gate.passOneBatch();
  expect(await refusal(admin, 'POST', `/api/imports/${job.id}/undo`)).toBe('409 import_not_ended');
  await admin.post(`/api/imports/${job.id}/cancel`);
  await gate.open();
  expect(outcomes(await admin.undo(job))).toEqual({ deleted: 200 });
  expect(await admin.count('Item')).toBe(0);
});

test('undo needs the rights for what it does', async () => {
  const admin = await stockTenant();
  const adder = await admin.newUser('adder', { Item: ['POST'] });
  const job = await adder.mustLoad('Item', 'sku\nA\n');
  expect(await refusal(adder, 'POST', `/api/imports/${job.id}/undo`)).toBe('403 forbidden');
  await admin.create('RequestMap', { httpMethod: 'DELETE', url: '/Item', configAttribute: 'ROLE_ADDER' });
  expect(outcomes(await adder.undo(job))).toEqual({ deleted: 1 });
});

test('undo data expires', async () => {
  const admin = await stockTenant();
  const [old, recent] = [await admin.mustLoad('Item', 'sku\nA\n'), await admin.mustLoad('Item', 'sku\nB\n')];
  await admin.sql(`update "ImportRecord" set "finishedAt" = now() - interval '31 days' where id <= ${old.id}`);
  expect((await admin.request('POST', `/api/imports/${old.id}/undo`)).body.detail).toMatch(
    /30 days, as MILLRACE_UNDO_DAYS/,
  );
  await expireUndoData(core, admin.tenant);
  expect(await admin.sql('select distinct import from _undo_steps')).toEqual([{ import: recent.id }]);
});

test('a dry run commits anew once its commit is undone, and an undo of nothing says so', async () => {
  const admin = await stockTenant();
  const dry = await admin.load('Item', 'sku(*)\nA\n', { dryRun: true });
  const commit = async () => admin.ended(await admin.post(`/api/imports/${dry.id}/commit`, {}));
  expect((await admin.undo(await commit())).warnings).toEqual([]);
  const second = await commit();
  expect([(await commit()).id, await admin.count('Item')]).toEqual([second.id, 1]);
  const idle = await admin.mustLoad('Item', 'sku(*)\nA\n');
  expect((await admin.undo(idle)).warnings).toEqual([expect.stringContaining('wrote nothing')]);
});
