import { beforeEach, expect, test } from 'vitest';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';

const to = (model, more) => ({ type: 'DOMAIN_OBJECT', to: model, ...more });
const unique = { type: 'STRING', unique: true };
const admin = await newTenant({
  Client: { code: unique, city: 'STRING' },
  Deal: { number: unique, client: to('Client'), amount: 'INTEGER', follows: to('Deal') },
  DealLine: { position: 'INTEGER', deal: to('Deal', { nullable: false }), qty: 'INTEGER' },
  Parcel: { code: unique, sender: to('Client'), receiver: to('Client') },
  Trace: { text: 'STRING' },
});
await addHook(admin, 'Client', 'AFTER_CREATE', `await application.records.create('Trace', { text: object.code });`);
beforeEach(() =>
  admin.sql(['DealLine', 'Deal', 'Parcel', 'Client', 'Trace'].map((name) => `delete from "${name}"`).join(';')),
);

const load = async (file, options = {}) =>
  admin.ended(await admin.post(`/api/imports?${new URLSearchParams(options)}`, file));
const follow = async ({ id }, action) => admin.ended(await admin.post(`/api/imports/${id}/${action}`, {}));
const faults = async (job) =>
  (await admin.rows(job)).flatMap(({ row, problems }) => problems.map(({ column, code }) => [row, column, code]));
const deals = async () =>
  (
    await admin.sql(`
      select concat_ws(' ', c.code, c.city, d.number, d.amount, l.position, l.qty) as text
      from "Client" c full join "Deal" d on d.client = c.id left join "DealLine" l on l.deal = d.id order by 1`)
  ).map(({ text }) => text);
const ID = '|RecordIdentifier=True';
const HEADER = `Command Action,DEAL!NUMBER${ID},DEAL!AMOUNT,CLIENT!CODE${ID},CLIENT!CITY`;

test('parents go first, and an identifier that is not unique counts within its parent', async () => {
  const job = await load(
    `DEAL_LINE!POSITION${ID},DEAL_LINE!QTY,CLIENT!CODE${ID},DEAL!NUMBER${ID}\n1,5,A,D1\n2,6,A,D1\n1,7,A,D2\n1,8,A,D1\n2,6,A,D1\n,,B,D2\n,,C,\n`,
  );
  expect([job.model, outcomes(job)]).toEqual(['DealLine', { created: 4, updated: 2, unchanged: 1 }]);
  expect(await deals()).toEqual(['A D1 1 8', 'A D1 2 6', 'B D2 1 7', 'C']);
  expect((await admin.rows(job, 'warning')).map(({ row }) => row)).toEqual([4, 6]);
});

test('a row fails whole, with its hooks’ writes and with the problems of every table, and can be retried', async () => {
  const job = await load(`${HEADER}\nINSERT,D1,1,A,Oslo\nINSERT,D1,2,B,Rome\nINSERT,D3,many,A,Bern\n`);
  expect(await faults(job)).toEqual([
    [2, `DEAL!NUMBER${ID}`, 'duplicate'],
    [3, `CLIENT!CODE${ID}`, 'duplicate'],
    [3, 'DEAL!AMOUNT', expect.any(String)],
  ]);
  expect(await deals()).toEqual(['A Oslo D1 1']);
  expect(await admin.count('Trace')).toBe(1);
  const retry = await admin.retry(job, [{ row: 2, values: { [`DEAL!NUMBER${ID}`]: 'D2' } }]);
  expect(outcomes(retry)).toEqual({ created: 1, failed: 1 });
  const report = await admin.get(`/api/imports/${job.id}/failed.csv`);
  expect(outcomes(await load(report.replace('INSERT,D3,many', 'UPSERT,D3,3')))).toEqual({ created: 1 });
  expect(await deals()).toEqual(['A Bern D1 1', 'A Bern D3 3', 'B Rome D2 2']);
});

test('a parent without an identifier is the one that its child refers to', async () => {
  const job = await load(
    `Command Action,DEAL!NUMBER${ID},CLIENT!CITY\nUPSERT,D1,Oslo\nUPSERT,D2,Rome\nUPSERT,D1,Bern\nUPDATE,D2,Riga\nUPDATE,D9,Graz\nUPDATE,,Graz\n`,
  );
  expect(outcomes(job)).toEqual({ created: 2, updated: 2, failed: 2 });
  expect(await deals()).toEqual(['Bern D1', 'Riga D2']);
});

test('a child without an identifier is added by UPSERT, and UPDATE takes those of the parent', async () => {
  const job = await load(
    `Command Action,CLIENT!CODE${ID},DEAL!AMOUNT\nUPSERT,A,1\nUPSERT,A,2\nUPSERT,B,3\nUPDATE,A,4\nUPDATEONE,A,5\n`,
  );
  expect(await faults(job)).toEqual([[5, null, 'ambiguous_key']]);
  expect(await deals()).toEqual(['A 4', 'A 4', 'B 3']);
});

test('a child cannot be linked to several matching parents', async () => {
  await load('CLIENT!CODE,CLIENT!CITY\nA,Oslo\nB,Oslo\n');
  expect(await faults(await load(`CLIENT!CITY${ID},DEAL!NUMBER\nOslo,D1\n`))).toEqual([[1, null, 'ambiguous_key']]);
});

test('a row waits whole for a later one that it refers to', async () => {
  const job = await load(
    `CLIENT!CODE${ID},DEAL!NUMBER${ID},DEAL!AMOUNT,DEAL!FOLLOWS\nA,D1,1,D2\nA,D1,2,D2\nB,D2,3,\nC,D3,4,D9\n`,
  );
  expect(outcomes(job)).toEqual({ created: 2, updated: 1, failed: 1 });
  expect(await deals()).toEqual(['A D1 2', 'B D2 3']);
});

test('tables need exactly one link', async () => {
  expect((await load('CLIENT!CODE,TRACE!TEXT\nA,x\n')).error).toContain('neither has a reference');
  expect((await load('CLIENT!CODE,PARCEL!CODE\nA,P\n')).error).toContain('Parcel.sender and Parcel.receiver');
  expect((await load('CLIENT!CODE,DEAL!CLIENT\nA,A\n')).error).toContain('a column already fills Deal.client');
  expect((await load('CLIENT!CODE,DAEL!NUMBER,DEAL_LINE!QTY\nA,D,1\n')).error).toContain('Did you mean "Deal"?');
  await load('CLIENT!CODE,PARCEL!CODE,PARCEL!SENDER\nA,,\nB,P,A\n');
  expect((await admin.by('Parcel', 'code')).P).toMatchObject({ sender: { label: 'A' }, receiver: { label: 'B' } });
});

test('dry run, atomic and undo cover every table of a row', async () => {
  await load(`${HEADER}\nINSERT,D1,1,A,Oslo\n`);
  const file = `${HEADER}\nUPDATE,D1,2,A,Rome\nINSERT,D2,3,B,Bern\nUPDATE,D9,4,A,Graz\n`;
  const dry = await load(file, { dryRun: true });
  expect(outcomes(dry)).toEqual({ updated: 1, created: 1, failed: 1 });
  expect((await admin.rows(dry, 'updated'))[0].changes).toMatchObject([
    { model: 'Deal', field: 'amount', from: 1, to: 2 },
    { model: 'Client', field: 'city', from: 'Oslo', to: 'Rome' },
  ]);
  expect(outcomes(await load(file, { atomic: true }))).toEqual({ failed: 1, skipped: 2 });
  expect(await deals()).toEqual(['A Oslo D1 1']);

  const job = await follow(dry, 'commit');
  expect(await deals()).toEqual(['A Rome D1 2', 'B Bern D2 3']);
  expect((await follow(job, 'undo')).status).toBe('SUCCESS');
  expect(await deals()).toEqual(['A Oslo D1 1']);
  expect(await admin.count('Trace')).toBe(1);
});

test('a blank parent fails a row whose child is identified within it', async () => {
  const header = `Command Action,CLIENT!CODE${ID},DEAL!NUMBER${ID},DEAL_LINE!POSITION${ID},DEAL_LINE!QTY`;
  await load(`${header}\nUPSERT,A,D1,1,5\nUPSERT,B,D2,1,6\n`);
  const job = await load(`${header}\nUPDATE,A,,1,99\nUPSERT,,,1,99\nUPDATE,,D2,1,7\n`);
  expect(await faults(job)).toEqual([1, 2].map((row) => [row, `DEAL!NUMBER${ID}`, 'empty_key']));
  const through = await load(`Command Action,CLIENT!CODE${ID},DEAL!AMOUNT,DEAL_LINE!POSITION${ID}\nUPDATE,,9,1\n`);
  expect(await faults(through)).toEqual([[1, `CLIENT!CODE${ID}`, 'empty_key']]);
  expect(await deals()).toEqual(['A D1 1 5', 'B D2 1 7']);
});

test('a row that matches nothing is told what was sought', async () => {
  const header = `Command Action,DEAL!NUMBER${ID},DEAL_LINE!POSITION${ID}`;
  const job = await load(`${header}\nUPSERT,D1,1\nUPDATE,D9,\nUPDATE,D1,3\n`);
  expect((await admin.rows(job)).map(({ problems }) => problems[0].message)).toEqual([
    'No Deal has number "D9".',
    `No DealLine has position "3" within the row's Deal.`,
  ]);
});

test.for(['A,Oslo', ','])('a row with the client "%s" stays behind a waiting row with its key', async (client) => {
  const rows = ['UPSERT,D1,1,A,Oslo,D9', `UPSERT,D1,2,${client},`, 'UPSERT,D9,9,A,Oslo,'];
  const job = await load([`${HEADER},DEAL!FOLLOWS`, ...rows].join('\n'));
  expect([await faults(job), await deals()]).toEqual([[], ['A Oslo D1 2', 'A Oslo D9 9']]);
});
