import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { refusal, stockTenant } from './stock.ts';

const admin = await stockTenant();
await admin.mustLoad('Item', 'sku\nSame\nChanged\nGone\n');
const before = await admin.by('Item', 'sku');
const FILE =
  'sku(*),qty,region.name,DELETE_FLAG\nNew,1,,\nSame,,,\nChanged,2,,\nGone,,,Y\n; note\nTwo,,Twin,\nBad, many ,West,\n';
const job = await admin.load('Item', FILE, { fileName: 'stock.csv' });

test('the record accounts for the file and every row', () => {
  expect(job).toMatchObject({
    model: 'Item',
    fileName: 'stock.csv',
    status: 'PARTIAL_SUCCESS',
    md5: hash('md5', FILE),
    header: ['sku(*)', 'qty', 'region.name', 'DELETE_FLAG'],
    counts: { total: 6, created: 1, updated: 1, unchanged: 1, deleted: 1, skipped: 1, failed: 1 },
    progress: 1,
    open: 2,
    retryOf: null,
    warnings: [],
    error: null,
  });
  expect(Date.parse(job.finishedAt)).toBeGreaterThanOrEqual(Date.parse(job.startedAt));
  expect(job.log.map((line) => line.replace(/^\S+ /, ''))).toEqual([
    'Submitted by admin.',
    'Started on 6 rows.',
    'Ended as PARTIAL_SUCCESS: 1 created, 1 updated, 1 unchanged, 1 deleted, 1 skipped, 1 failed.',
  ]);
});

test.for([
  ['created', 'New'],
  ['updated', 'Changed'],
  ['unchanged', 'Same'],
  ['deleted', 'Gone'],
])('the ids of %s records are kept', async ([outcome, sku]) => {
  const { id } = { ...before, ...(await admin.by('Item', 'sku')) }[sku];
  expect(await admin.get(`/api/imports/${job.id}/ids?outcome=${outcome}`)).toEqual({ items: [id], total: 1 });
});

test('a problem row has its place, its cells as written, and each cause', async () => {
  expect(await admin.rows(job, 'failed')).toEqual([
    {
      row: 6,
      line: 8,
      outcome: 'failed',
      open: true,
      values: { 'sku(*)': 'Bad', qty: ' many ', 'region.name': 'West', DELETE_FLAG: '' },
      problems: [
        { column: 'qty', value: ' many ', code: 'not_a_number', message: expect.stringContaining('"many"') },
        { column: 'region.name', value: 'West', code: 'not_found', message: 'No Region has name "West".' },
      ],
    },
  ]);
  expect(await admin.rows(job, 'skipped')).toMatchObject([{ row: 5, line: 7 }]);
  expect(await admin.get(`/api/imports/${job.id}/rows?limit=1&offset=1`)).toMatchObject({
    items: [{ row: 6 }],
    total: 2,
  });
});

test.for([
  ['sku,qty\n', 'SUCCESS'],
  ['sku,qty\nA,x\nB,y\n', 'FAILED'],
])('%j ends as %s and heads the list', async ([file, status]) => {
  const ended = await admin.load('Item', file);
  expect(ended).toMatchObject({ status, error: null, progress: 1 });
  expect((await admin.get('/api/imports?limit=1')).items).toEqual([ended]);
});

test('an unknown import is not found', async () => {
  for (const path of ['', '/rows', '/events', '/failed.csv', '?wait=5'])
    expect(await refusal(admin, 'GET', `/api/imports/999999${path}`)).toBe('404 import_not_found');
});
