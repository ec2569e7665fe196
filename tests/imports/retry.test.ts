import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { closeGate } from './gate.ts';
import { item, problems, refusal, stockTenant } from './stock.ts';

const admin = await stockTenant();

test('a retry takes only the open rows, which keep their numbers, lines and edits', async () => {
  const first = await admin.load('Item', 'sku(*),qty,region\nA1,1,\n; note\nA2,x,\nA3,y,Moor\n');
  const second = await admin.retry(first, [
    { row: 2, values: { qty: 2 } },
    { row: 3, values: { sku: 'A4', qty: '3' } },
  ]);
  expect(second).toMatchObject({ retryOf: first.id, open: 1, counts: { total: 2, created: 1, failed: 1 } });
  expect(await admin.rows(second)).toMatchObject([{ row: 3, line: 5, values: { 'sku(*)': 'A4', qty: '3' } }]);

  await admin.create('Region', { name: 'Moor' });
  expect(outcomes(await admin.retry(first))).toEqual({ created: 1 });
  expect(await item(admin, 'A4')).toMatchObject({ qty: 3, region: { label: 'Moor' } });
  expect(await admin.ended(first)).toMatchObject({ open: 0, counts: first.counts });
  expect((await admin.ended(second)).open).toBe(0);

  const late = await admin.retry(first, [{ row: 2, values: { qty: '9' } }]);
  expect(late).toMatchObject({
    status: 'SUCCESS',
    counts: { total: 0 },
    warnings: [expect.stringContaining('ignored')],
  });
});

test('a retry reads its rows with the first options', async () => {
  const job = await admin.load('Item', 'No,due\nB,soon\n', { mapping: { No: 'sku(*)' }, timeZone: 'Asia/Tokyo' });
  await admin.retry(job, [{ row: 1, values: { due: '2024-07-01 12:00' } }]);
  expect(Date.parse((await item(admin, 'B')).due)).toBe(Date.UTC(2024, 6, 1, 3));
});

test('two retries at once apply each row once', async () => {
  const job = await admin.load('Item', 'name,region\ntwice,Fen\ntwice,Fen\n');
  await admin.create('Region', { name: 'Fen' });
  const gate = await closeGate(admin);
  const retries = await Promise.all([1, 2].map(() => admin.post(`/api/imports/${job.id}/retry`, {})));
  expect(retries.map(({ counts }) => counts.total)).toEqual([2, 2]);
  await gate.open();
  const ended = await Promise.all(retries.map((retry) => admin.ended(retry)));
  expect(ended.map(({ status, counts }) => [status, counts.total, counts.created]).sort()).toEqual([
    ['SUCCESS', 0, 0],
    ['SUCCESS', 2, 2],
  ]);
  expect((await admin.records('Item')).filter(({ name }) => name === 'twice')).toHaveLength(2);
  expect((await admin.ended(job)).open).toBe(0);
});

test.for([
  ['extra cells', 'E1,x,red,green', 'extra_cells', /dropped 1 cell .*"green"/],
  ['a quoting fault', 'E2,x,"red"dish', 'malformed_row', /goes on after its closing quote/],
])('a row with %s goes in only once edited, and then with a warning', async ([, line, code, message]) => {
  const job = await admin.load('Item', `sku(*),qty,note\n${line}\n`);
  expect(await problems(admin, await admin.retry(job))).toEqual([`1 failed ${code}`]);
  await admin.retry(job, [{ row: 1, values: { qty: 'still bad' } }]);
  const mended = await admin.retry(job, [{ row: 1, values: { qty: '1' } }]);
  expect(mended).toMatchObject({ counts: { created: 1 }, warnings: ['1 row went in with a warning.'] });
  expect(await admin.rows(mended, 'warning')).toMatchObject([
    { problems: [{ code: 'edited_malformed_row', message: expect.stringMatching(message) }] },
  ]);
});

test('an edit past the end of a short row leaves the cells between untouched', async () => {
  await admin.create('Item', { sku: 'S', name: 'kept' });
  const job = await admin.load('Item', 'sku(*),qty,name,note\nS,x\n');
  await admin.retry(job, [{ row: 1, values: { qty: '1', note: 'new' } }]);
  expect(await item(admin, 'S')).toMatchObject({ qty: 1, name: 'kept', note: 'new' });
});

test('a retry that makes no sense is refused and leaves no import', async () => {
  const refused = await admin.load('Item', 'colour\nred\n');
  const job = await admin.load('Item', 'sku,qty\nC1,1\nC2,x\n');
  expect(await refusal(admin, 'POST', `/api/imports/${refused.id}/retry`)).toBe('409 nothing_to_retry');
  for (const edit of [
    { row: 1, values: { qty: '2' } },
    { row: 2, values: { colour: 'red' } },
  ])
    expect(await refusal(admin, 'POST', `/api/imports/${job.id}/retry`, { edits: [edit] })).toBe('422 invalid_edit');
  expect((await admin.get('/api/imports?limit=1')).items[0].id).toBe(job.id);
});

test('an edit that blanks a password drops the one from the first try', async () => {
  const job = await admin.load('User', 'username(*),password,enabled\nblanked,the-first-password,perhaps\n');
  await admin.retry(job, [{ row: 1, values: { password: '', enabled: 'Y' } }]);
  expect(await admin.sql(`select password from "User" where username = 'blanked'`)).toEqual([{ password: null }]);
});

test('a retried row that overwrites a later row of its file gets a warning', async () => {
  const job = await admin.load('Item', 'sku(*),qty\nTWICE,x\nTWICE,1\n');
  const retried = await admin.retry(job, [{ row: 1, values: { qty: '2' } }]);
  expect(await admin.rows(retried, 'warning')).toMatchObject([{ row: 1, problems: [{ code: 'repeated_key' }] }]);
  expect((await admin.retry(job)).warnings).toEqual([
    `Import ${job.id} has no open rows, so there was nothing to retry.`,
  ]);
});
