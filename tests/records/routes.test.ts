import { expect, test } from 'vitest';
import { pathOf, verdict } from '../models/definitions.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';

const admin = await newTenant({
  ...STOCK,
  Page: { n: 'INTEGER' },
  Card: { number: { type: 'STRING', editable: false } },
});

test('a list comes in pages, in the order of ids even after a change', async () => {
  await admin.mustLoad('Page', manyRows('n', 12, String));
  await admin.call('PATCH', pathOf('Page', (await admin.records('Page'))[0]), { n: 99 });
  for (const [query, numbers] of [
    ['limit=3', [99, 2, 3]],
    ['limit=5&offset=9', [10, 11, 12]],
    ['offset=12', []],
    ['limit=0', []],
  ]) {
    expect(await admin.get(`/api/records/Page?${query}`)).toMatchObject({
      total: 12,
      items: numbers.map((n) => ({ n })),
    });
  }
});

test('a record is created, changed field by field and deleted, and Millrace keeps its audit fields', async () => {
  const clerk = await admin.newUser('clerk', { Item: ['GET', 'PUT'] });
  const values = { sku: 'A', name: 'Anvil', qty: 1 };
  const { status, body: item } = await admin.request('POST', '/api/records/Item', { ...values, createdBy: 'other' });
  expect([status, item]).toMatchObject([201, { ...values, note: null, markets: [], version: 0, createdBy: 'admin' }]);
  const changed = await clerk.call('PATCH', pathOf('Item', item), { qty: null, version: 0 });
  expect(changed).toEqual({ ...item, qty: null, version: 1, lastUpdated: expect.any(String), lastUpdatedBy: 'clerk' });
  expect(await admin.get(pathOf('Item', item))).toEqual(changed);
  expect((await admin.request('DELETE', pathOf('Item', item))).status).toBe(204);
  expect((await admin.request('GET', pathOf('Item', item))).status).toBe(404);
});

test('of several changes from one version, one wins and the others are stale', async () => {
  const path = pathOf('Item', await admin.create('Item', { sku: 'B' }));
  const answers = await Promise.all([1, 2, 3].map((qty) => admin.request('PATCH', path, { qty, version: 0 })));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
  expect((await admin.request('DELETE', `${path}?version=0`)).body).toMatchObject({
    status: 409,
    code: 'stale_version',
  });
  expect(await admin.get(path)).toEqual(answers.find(({ status }) => status === 200).body);
});

test('a record cannot be deleted while another refers to it, but its own reference is no obstacle', async () => {
  const region = await admin.create('Region', { name: 'North' });
  const item = await admin.create('Item', { sku: 'C', region });
  expect((await admin.request('DELETE', pathOf('Region', region))).body).toMatchObject({
    status: 409,
    code: 'referenced',
    detail: 'Item records still refer to this Region in region. Change or delete them first.',
  });
  await admin.call('PATCH', pathOf('Item', item), { parent: item });
  await admin.call('DELETE', pathOf('Item', item));
  await admin.call('DELETE', pathOf('Region', region));
});

test('a field that is not editable is set once, and may be sent again as it is', async () => {
  const card = await admin.create('Card', { number: '1' });
  const patch = (number) => admin.request('PATCH', pathOf('Card', card), { number });
  for (const number of ['2', null]) expect(verdict(await patch(number))).toEqual([422, 'number: not_editable']);
  expect((await patch('1')).body).toEqual(card);
});

test('every bad value of a record is named at once', async () => {
  const answer = await admin.request('POST', '/api/records/Item', { status: 'SHUT', qty: [], prize: 1 });
  expect(verdict(answer)).toEqual([422, 'status: invalid_option', 'qty: wrong_type', 'prize: unknown_field']);
  expect(answer.body.detail).toContain('Did you mean "price"?');
});

test.each([
  ['GET', 'Nothing', undefined, 404, 'unknown_model'],
  ['GET', 'Item/999999', undefined, 404, 'record_not_found'],
  ['PATCH', 'Item/999999', '{}', 404, 'record_not_found'],
  ['DELETE', 'Item/999999', undefined, 404, 'record_not_found'],
  ['GET', 'Item/first', undefined, 400, 'invalid_request'],
  ['GET', 'Item/99999999999999999999', undefined, 400, 'invalid_request'],
  ['GET', 'Item?limit=1001', undefined, 400, 'invalid_request'],
  ['GET', 'Item?offset=-1', undefined, 400, 'invalid_request'],
  ['POST', 'Item', '{"sku":', 400, 'invalid_request'],
  ['POST', 'Item', '[]', 400, 'invalid_request'],
  ['POST', 'Item', '{"qty":"many"}', 422, 'invalid_record'],
  ['POST', 'ImportRecord', '{}', 403, 'read_only'],
  ['DELETE', 'ImportRecord/1', undefined, 403, 'read_only'],
])('%s %s with %s answers a problem document: %i %s', async (method, path, body, status, code) => {
  const answer = await admin.request(method, `/api/records/${path}`, body, { 'Content-Type': 'application/json' });
  expect(answer.headers.get('Content-Type')).toContain('application/problem+json');
  expect(answer).toMatchObject({
    status,
    body: { status, code, title: expect.any(String), detail: expect.any(String) },
  });
});
