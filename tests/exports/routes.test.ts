import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { millrace, scratchFolder } from '../support/process.ts';
import { newTenant } from '../support/tenant.ts';
import { address, expectRoundTrip, exported, linesOf } from './files.ts';

const admin = await newTenant({
  Shelf: { name: 'STRING', items: { type: 'DOMAIN_OBJECT_LIST', to: 'Item', mappedBy: 'shelf' } },
  Item: {
    sku: { type: 'STRING', unique: true, nullable: false },
    qty: 'LONG',
    note: 'STRING',
    shelf: { type: 'DOMAIN_OBJECT', to: 'Shelf' },
  },
  Deal: {
    $: { organizationField: 'owner' },
    code: { type: 'STRING', unique: true, nullable: false },
    owner: { type: 'DOMAIN_OBJECT', to: 'Organization' },
    follows: { type: 'DOMAIN_OBJECT', to: 'Deal' },
  },
});
const shelf = await admin.create('Shelf', { name: 'Top' });
await admin.mustLoad('Item', 'sku(*),qty,note,shelf\nA,-3,+4930123,Top\nB,0,=1+1,\nC,9007199254740993,"NULL",\n');
const cwd = scratchFolder({ 'kept.csv': 'kept' });
afterAll(() => rmSync(cwd, { recursive: true }));
const run = (...args) =>
  millrace(['export', ...args], { cwd, env: { MILLRACE_URL: admin.url, MILLRACE_TOKEN: admin.token } });
const refusal = async (client, ...where) => {
  const { status, body, headers } = await client.request('GET', address(...where));
  expect(headers.get('Content-Disposition')).toBeNull();
  return `${status} ${body.detail}`;
};

test('a CSV export guards formulas but not numbers, and imports unchanged', async () => {
  const { headers, bytes } = await admin.request('GET', '/api/records/item/export');
  expect(headers.get('Content-Type')).toBe('text/csv; charset=utf-8');
  expect(headers.get('Content-Disposition')).toBe('attachment; filename=Item.csv');
  expect(bytes.toString()).toBe(
    `\uFEFFsku(*),qty,note,shelf.id\r\nA,-3,'+4930123,${shelf.id}\r\nB,0,'=1+1,\r\nC,9007199254740993,"NULL",\r\n`,
  );
  await expectRoundTrip(admin, 'Item');
});

test('conditions, a filter, a sort and fields choose what is exported, in an address or a body', async () => {
  await admin.post('/api/filters', { model: 'Item', name: 'held', conditions: { qty: { matchMode: '>=', value: 0 } } });
  expect(await linesOf(admin, 'Item', { filter: 'held', sort: '-sku', fields: 'version' })).toEqual([
    'sku(*),version',
    'C,0',
    'B,0',
  ]);
  const query = { filter: 'held', conditions: { qty: { matchMode: '<', value: 1 } }, fields: 'qty' };
  expect(await linesOf(admin, 'Item', query)).toEqual(['sku(*),qty', 'B,0']);
  expect(await admin.post('/api/records/Item/export', { ...query, fields: ['qty'] })).toBe(
    '\uFEFFsku(*),qty\r\nB,0\r\n',
  );
});

test('a list that other records keep is there only when asked for', async () => {
  expect(await linesOf(admin, 'Shelf')).toEqual(['id(*),name', `${shelf.id},Top`]);
  expect(await linesOf(admin, 'Shelf', { fields: 'items' })).toEqual(['id(*),items.sku', `${shelf.id},[A]`]);
});

test('a faulty request is refused before any byte of a file', async () => {
  expect(await refusal(admin, 'Item', { format: 'pdf' })).toMatch(/^400 .*format.*csv/);
  expect(await refusal(admin, 'Item', { conditions: '{' })).toMatch(/^400 .*conditions: Expected JSON/);
  expect(await refusal(admin, 'Item', { fields: 'notte' })).toBe('422 Item has no field "notte". Did you mean "note"?');
  expect(await refusal(admin, 'Item', { sort: 'colour' })).toMatch(/^4\d\d .*colour/);
  expect(await refusal(admin, 'Item', { filter: 'none' })).toMatch(/^404 You have no filter/);
  expect(await refusal(admin, 'Nothing')).toMatch(/^404/);
});

test('no export holds a secret', async () => {
  expect((await linesOf(admin, 'User'))[0].split(',')).not.toContain('password');
  expect(await refusal(admin, 'User', { fields: 'password' })).toMatch(/^422 password is a secret/);
});

test('a reference to a model that the caller cannot read is left out', async () => {
  const reader = await admin.newUser('reader', { Item: ['GET', 'PUT'] });
  expect((await linesOf(reader, 'Item'))[0]).toBe('sku(*),qty,note');
  expect(await refusal(reader, 'Item', { fields: 'shelf' })).toMatch(/^403 You may not read Shelf/);
  for (const model of ['Shelf', 'Nothing']) {
    for (const route of ['export', 'template']) expect(await refusal(reader, model, {}, route)).toMatch(/^403/);
  }
  await expectRoundTrip(reader, 'Item');
});

test("an export keeps to the caller's organizations, in its references too", async () => {
  await admin.mustLoad('Organization', 'name,parent.name\nNorth,$ROOT_ORG$\nSouth,$ROOT_ORG$\n');
  await admin.mustLoad('Deal', 'code,owner,follows\nS1,South,\nN1,North,\nN2,North,N1\n');
  const { North } = await admin.by('Organization', 'name');
  const clerk = await admin.newUser('clerk', { Deal: ['GET', 'PUT'] }, { organization: North });
  expect(await linesOf(clerk, 'Deal')).toEqual(['code(*),follows.code', 'N1,', 'N2,N1']);
  await admin.mustLoad('Deal', 'code,owner,follows\nN3,North,S1\n');
  expect(await linesOf(clerk, 'Deal')).toEqual(['code(*)', 'N1', 'N2', 'N3']);
  expect(await refusal(clerk, 'Deal', { fields: 'follows' })).toMatch(/^403 .*outside your organizations/);
  await expectRoundTrip(clerk, 'Deal');
});

test('a template has what a person fills in, also for one who may only write', async () => {
  expect(await linesOf(admin, 'Item', {}, 'template')).toEqual(['sku(*),qty,note,shelf.name']);
  expect((await linesOf(admin, 'User', {}, 'template'))[0]).toMatch(/^username\(\*\),password,/);
  const writer = await admin.newUser('writer', { Shelf: ['POST'] });
  expect(await refusal(writer, 'Shelf')).toMatch(/^403/);
  const template = await exported(writer, 'Shelf', {}, 'template');
  expect(outcomes(await writer.load('Shelf', `${template}Low\r\n`))).toEqual({ created: 1 });
});

test('the command prints an export or saves it', async () => {
  const conditions = '{"qty":{"matchMode":"=","value":9007199254740993}}';
  expect(await run('Item', '--conditions', conditions, '--fields', 'note')).toMatchObject({
    code: 0,
    stdout: '\uFEFFsku(*),note\r\nC,"NULL"\r\n',
  });
  expect(await run('Item', '--template', '--output', 'new.csv')).toMatchObject({ code: 0, stdout: '' });
  expect(readFileSync(join(cwd, 'new.csv'))).toEqual(await exported(admin, 'Item', {}, 'template'));
});

test('a command that fails says why and leaves the old file', async () => {
  const failure = (cause) => ({ code: 1, stderr: expect.stringContaining(cause) });
  expect(await run('Item', '--filter', 'none', '--output', 'kept.csv')).toMatchObject(failure('no filter "none"'));
  expect(await run('Item', '--output', 'absent/Item.csv')).toMatchObject(failure('Cannot write absent/Item.csv'));
  expect(readFileSync(join(cwd, 'kept.csv'), 'utf8')).toBe('kept');
  expect(readdirSync(cwd).filter((name) => name.endsWith('.part'))).toEqual([]);
});

test('a format says what it cannot hold', async () => {
  expect(await refusal(admin, 'Item', { format: 'data-loader-csv', fields: 'qty' })).toMatch(/^422 .*own layout/);
  expect(await refusal(admin, 'Item', { format: 'data-loader-fixed' })).toMatch(/^422 .*no fixed-width layout/);
  await admin.create('Shelf', { name: 'x'.repeat(40_000) });
  expect(await refusal(admin, 'Shelf', { format: 'xlsx' })).toMatch(/^413 .*Export as CSV/);
});

test.each(['csv', 'xlsx', 'data-loader-csv'])('a template in %s is a file that the importer takes', async (format) => {
  const job = await admin.load('Item', await exported(admin, 'Item', { format }, 'template'));
  expect(job).toMatchObject({ error: null, counts: { total: 0 } });
});
