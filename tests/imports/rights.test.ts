import { expect, test } from 'vitest';
import { Client, outcomes } from '../support/client.ts';
import { problems, refusal, stockTenant } from './stock.ts';

const admin = await stockTenant();
const clerk = await admin.newUser('clerk', { Item: ['POST'], DomainClass: ['POST'] });
const auditor = await admin.newUser('auditor', { Item: ['GET'], ImportRecord: ['GET'] });

test('an upload needs a login and some right to write, and models need an administrator', async () => {
  for (const [client, model, status] of [
    [new Client(admin.url), 'Item', 401],
    [auditor, 'Item', 403],
    [clerk, 'Region', 403],
    [clerk, 'DomainClass', 403],
  ])
    expect((await client.request('POST', `/api/imports?model=${model}`, 'name\nA\n')).status).toBe(status);
});

test.for([
  ['POST', 'created'],
  ['PUT', 'updated'],
  ['DELETE', 'deleted'],
])('with only %s, rows are only %s', async ([method, outcome]) => {
  const user = await admin.newUser(outcome, { Item: [method] });
  await admin.mustLoad('Item', `sku\n${method}2\n${method}3\n`);
  const job = await user.load('Item', `sku(*),qty,DELETE_FLAG\n${method}1,1,\n${method}2,2,\n${method}3,,Y\n`);
  expect(outcomes(job)).toEqual({ [outcome]: 1, failed: 2 });
  expect(await problems(user, job)).toEqual(Array(2).fill(expect.stringContaining('forbidden')));
});

test('a lookup needs the right to read its model', async () => {
  const job = await clerk.load('Item', 'sku,region.code\nL,N\n');
  expect(job).toMatchObject({ status: 'FAILED', error: expect.stringContaining('Region'), counts: { created: 0 } });
});

test('users see their own imports; reading all of them does not allow steering them', async () => {
  const [own, other] = [await clerk.load('Item', 'qty\nx\n'), await admin.load('Item', 'qty\nx\n')];
  const listed = async (client) => (await client.get('/api/imports?limit=1')).items[0].id;
  expect([await listed(clerk), await listed(auditor)]).toEqual([own.id, other.id]);
  for (const path of ['', '/rows', '/ids?outcome=created', '/events', '/failed.csv']) {
    expect(await refusal(clerk, 'GET', `/api/imports/${other.id}${path}`)).toBe('404 import_not_found');
    await auditor.get(`/api/imports/${other.id}${path}`);
  }
  for (const action of ['retry', 'pause', 'resume', 'cancel']) {
    expect(await refusal(clerk, 'POST', `/api/imports/${other.id}/${action}`)).toBe('404 import_not_found');
    expect(await refusal(auditor, 'POST', `/api/imports/${other.id}/${action}`)).toBe('403 forbidden');
  }
  expect(outcomes(await clerk.retry(own, [{ row: 1, values: { qty: '1' } }]))).toEqual({ created: 1 });
});

test("seeing other people's imports does not show their rows", async () => {
  const job = await admin.load('Item', 'sku,qty\nprivate,x\n');
  const auditor = await admin.newUser('onlooker', { ImportRecord: ['GET'] });
  const paths = ['', '/rows', '/ids?outcome=created', '/failed.csv'];
  const answers = await Promise.all(paths.map((path) => auditor.request('GET', `/api/imports/${job.id}${path}`)));
  expect(answers.map(({ status }) => status)).toEqual([200, 403, 403, 403]);
});

test('without the right to delete, a deleting row does not tell whether its record exists', async () => {
  await admin.create('Item', { sku: 'there' });
  const adder = await admin.newUser('adder', { Item: ['POST'] });
  const rows = await adder.rows(await adder.load('Item', 'sku(*),DELETE_FLAG\nthere,Y\nabsent,Y\n'));
  expect(rows.map(({ problems }) => problems[0].code)).toEqual(['forbidden', 'forbidden']);
});

test('a misspelt organizationField hides the records instead of showing them all', async () => {
  await admin.define({ Payslip: { name: 'STRING', $: { organizationField: 'organisation' } } });
  await admin.create('Payslip', { name: 'March' });
  const reader = await admin.newUser('payroll', { Payslip: ['GET'] });
  expect([await admin.count('Payslip'), await reader.count('Payslip')]).toEqual([1, 0]);
});
