import { expect, test } from 'vitest';
import { item, stockTenant } from '../imports/stock.ts';
import { outcomes } from '../support/client.ts';
import { converter, inspect, proposals } from './inspecting.ts';

const admin = await stockTenant();
const clerk = await admin.newUser('clerk', { Item: ['GET', 'POST', 'PUT'] });

test("a header that would be refused takes over its user's latest mapping and keys", async () => {
  await admin.mustLoad('Item', 'Art,Menge\nA1,1\n', { mapping: { Art: 'sku', Menge: 'note' } });
  const dry = await admin.load('Item', 'Art,Menge\nA1,2\n', {
    mapping: { Art: 'sku', Menge: 'qty' },
    keys: 'sku',
    dryRun: true,
  });
  expect((await admin.load('Item', 'Art,Menge\nA1,2\n', { mapping: { Art: 'nothing' } })).status).toBe('FAILED');
  const job = await admin.load('Item', 'Art,Menge\nA1,3\nA2,x\n');
  expect(outcomes(job)).toEqual({ updated: 1, failed: 1 });
  expect(job.warnings).toEqual([expect.stringContaining(`mapping and keys of import ${dry.id},`)]);
  await admin.retry(job, [{ row: 2, values: { Menge: '4' } }]);
  await admin.mustLoad('Item', 'Art,Menge\nA3,5\n');
  expect(await admin.by('Item', 'sku')).toMatchObject({ A1: { qty: 3, note: '1' }, A2: { qty: 4 }, A3: { qty: 5 } });

  for (const [client, file, options] of [
    [admin, 'Art,Menge\nA4,1\n', { mapping: {} }],
    [admin, 'Menge,Art\n1,A4\n'],
    [clerk, 'Art,Menge\nA4,1\n'],
  ])
    expect((await client.load('Item', file, options)).error).toMatch(/no field "Art"/);
});

test('a header that can be read as it stands is read so', async () => {
  await admin.mustLoad('Item', 'sku,name\nB1,x\n', { mapping: { name: 'note' } });
  expect(proposals(await inspect(admin, 'Item', 'sku,name\nB2,y\n'))).toEqual([
    'sku > sku exact',
    'name > note remembered',
  ]);
  expect((await admin.mustLoad('Item', 'sku,name\nB2,y\n')).warnings).toEqual([]);
  expect(await item(admin, 'B2')).toMatchObject({ name: 'y', note: null });
});

test("inspect proposes anyone's mapping, less what the caller may not use", async () => {
  const file = 'Eins,Zwei,Drei,Vier,Fünf\nC1,a,b,N,1\n';
  const counting = { column: 'qty', converter: await converter(admin, 'return 1') };
  const mapping = { Eins: 'sku', Zwei: 'name', Drei: null, Vier: 'region.code', Fünf: counting };
  const job = await admin.mustLoad('Item', file, { mapping, keys: 'name' });
  expect(await inspect(admin, 'Item', file)).toMatchObject({
    rememberedFrom: job.id,
    options: { mapping, keys: ['name'] },
  });
  const seen = await inspect(clerk, 'Item', file);
  expect(proposals(seen)).toEqual([
    'Eins > sku remembered',
    'Zwei > name remembered',
    'Drei > null remembered',
    'Vier > null none',
    'Fünf > null none',
  ]);
  expect(seen).toMatchObject({
    rememberedFrom: null,
    keys: ['name'],
    warnings: [/"Vier"/, /"Fünf"/].map((pattern) => expect.stringMatching(pattern)),
  });
  expect(proposals(await inspect(admin, 'Item', file, { mapping: {} }))[0]).toBe('Eins > null none');
});
