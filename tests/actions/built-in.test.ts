import { expect, test } from 'vitest';
import { zipOf } from '../seeds/zips.ts';
import { newTenant } from '../support/tenant.ts';
import { notes, run, SHOP, start } from './actions.ts';

const admin = await newTenant(SHOP);
const { items } = await admin.get('/api/actions?model=DomainClass');
const [reload, importPackage] = items;

const uploaded = async (bytes) => ({ parameters: { package: await admin.post('/api/files?name=seeds.zip', bytes) } });

test('both are on the list of models, for administrators alone', async () => {
  expect(items.map(({ name, parameters }) => [name, parameters.map(({ type }) => type)])).toEqual([
    ['Reload Seed Data', []],
    ['Import Seed Data Package', ['FILE']],
  ]);
  const reader = await admin.newUser('reader', { DomainClass: ['GET'] });
  expect((await reader.get('/api/actions?model=DomainClass')).items).toEqual([]);
  expect((await start(reader, reload)).status).toBe(403);
});

test('a package loads, its run names the files, one message tells of it, and the zip is gone', async () => {
  const folder = `development/${admin.tenant.name}`;
  const body = await uploaded(
    await zipOf({ [`${folder}/Note.csv`]: 'text\nseeded\n', [`${folder}/Order.csv`]: 'qty\nmany\n' }),
  );
  const before = (await admin.get('/api/messages')).total;
  const job = await run(admin, { name: 'importSeedDataPackage' }, body);

  expect(job).toMatchObject({
    status: 'SUCCESS_WITH_WARNING',
    execResult: '2 files: 1 loaded, 0 unchanged, 1 with problems.',
  });
  expect(job.execLog).toMatch(/^Note.csv: SUCCESS, import \d+\nOrder.csv: FAILED/);
  expect(await notes(admin, 'seeded')).toBe(1);
  expect((await admin.get('/api/messages')).total).toBe(before + 1);
  expect((await admin.request('GET', `/api/files/${body.parameters.package.id}`)).status).toBe(404);
});

test('what cannot start is refused at once', async () => {
  expect((await start(admin, importPackage, await uploaded('no zip'))).status).toBe(422);
  expect((await start(admin, reload)).body.code).toBe('no_seed_folder');
});

test('a built-in action can be relabelled, but not broken', async () => {
  const path = `/api/records/DynamicAction/${reload.id}`;
  expect((await admin.call('PATCH', path, { label: 'Neu laden' })).label).toBe('Neu laden');
  expect((await admin.request('PATCH', path, { enableAsync: false })).status).toBe(422);
  expect((await admin.request('DELETE', path)).status).toBe(422);
});
