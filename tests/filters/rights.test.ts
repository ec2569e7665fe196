import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { refusal, skus, where } from './shop.ts';

const scoped = { branch: { type: 'DOMAIN_OBJECT', to: 'Organization' }, $: { organizationField: 'branch' } };
const admin = await newTenant({
  Item: {
    sku: 'STRING',
    supplier: { type: 'DOMAIN_OBJECT', to: 'Supplier' },
    backups: { type: 'DOMAIN_OBJECT_LIST', to: 'Supplier' },
    offers: { type: 'DOMAIN_OBJECT_LIST', to: 'Offer', mappedBy: 'item' },
    ...scoped,
  },
  Supplier: { name: 'STRING', ...scoped },
  Offer: { name: 'STRING', item: { type: 'DOMAIN_OBJECT', to: 'Item' }, ...scoped },
});
const here = await admin.create('Organization', { name: 'Here' });
const there = await admin.create('Organization', { name: 'There' });
const near = await admin.create('Supplier', { name: 'Near', branch: here });
const far = await admin.create('Supplier', { name: 'Far', branch: there });
const a = await admin.create('Item', { sku: 'A', branch: here, supplier: far, backups: [far] });
const b = await admin.create('Item', { sku: 'B', branch: here, supplier: near, backups: [near] });
await admin.create('Item', { sku: 'C', branch: there, supplier: near });
await admin.create('Offer', { name: 'Theirs', item: a, branch: there });
await admin.create('Offer', { name: 'Ours', item: b, branch: here });
const clerk = await admin.newUser('clerk', { Item: ['GET'] }, { organization: here });
const buyer = await admin.newUser(
  'buyer',
  { Item: ['GET'], Supplier: ['GET'], Offer: ['GET'] },
  { organization: here },
);

test('searching needs the right to read', async () => {
  expect(await refusal(clerk, {}, 'Supplier')).toMatchObject({ status: 403, code: 'forbidden' });
});

test('a path through an unreadable model gets one answer, whatever follows', async () => {
  const answers = [];
  for (const path of ['supplier.name', 'supplier.nmae', 'supplier.branch.name', 'supplier.a.b.c.d.e.f']) {
    answers.push(await refusal(clerk, { conditions: where(path, 'isEmpty') }), await refusal(clerk, { sort: path }));
  }
  expect(answers[0]).toMatchObject({ status: 403, code: 'forbidden' });
  expect(new Set(answers.map((answer) => JSON.stringify(answer))).size).toBe(1);
});

test("a record's own references can be filtered, but not a list that an unreadable model keeps", async () => {
  expect(await skus(clerk, { conditions: { supplier: near.id, backups: near.id } })).toBe('B');
  expect(await refusal(clerk, { conditions: where('offers', 'hasRelated') })).toMatchObject({ status: 403 });
});

test.each([
  [{}, 'AB', 'ABC'],
  [{ conditions: { 'supplier.name': 'Far' } }, '', 'A'],
  [{ conditions: where('supplier.name', '!=', 'Far') }, 'AB', 'BC'],
  [{ conditions: { 'backups.name': 'Far' } }, '', 'A'],
  [{ conditions: { 'offers.item.supplier.name': 'Far' } }, '', 'A'],
  [{ conditions: where('offers', 'hasRelated') }, 'B', 'AB'],
  [{ sort: 'supplier.name' }, 'BA', 'ABC'],
])("%j keeps to the caller's organization at every step", async (body, ofBuyer, ofAdmin) => {
  expect([await skus(buyer, body), await skus(admin, body)]).toEqual([ofBuyer, ofAdmin]);
  expect((await buyer.post('/api/records/Item/search', body)).total).toBe(ofBuyer.length);
});

test('not even an administrator can filter or sort by a secret', async () => {
  for (const [model, body] of [
    ['User', { conditions: where('password', 'startsWith', 's') }],
    ['User', { sort: 'password' }],
    ['UserGroup', { conditions: where('user.password', 'isEmpty') }],
  ]) {
    expect(await refusal(admin, body, model)).toMatchObject({ status: 422, code: 'secret_field' });
  }
});
