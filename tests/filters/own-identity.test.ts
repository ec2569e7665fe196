import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { refusal, skus, where } from './shop.ts';

const admin = await newTenant({
  Item: {
    sku: 'STRING',
    owner: { type: 'DOMAIN_OBJECT', to: 'Organization' },
    rep: { type: 'DOMAIN_OBJECT', to: 'User' },
    groups: { type: 'DOMAIN_OBJECT_LIST', to: 'Group' },
  },
});
const here = await admin.create('Organization', { name: 'Here' });
const there = await admin.create('Organization', { name: 'There' });
const ann = await admin.newUser('ann', { Item: ['GET'] }, { organization: here });
const bob = await admin.newUser('bob', { Item: ['GET'], User: ['GET'] }, { organization: there });
await admin.create('Item', { sku: 'A', owner: here, rep: ann.user, groups: ann.user.groups });
await admin.create('Item', { sku: 'B', owner: there, rep: bob.user, groups: bob.user.groups });
await admin.create('Item', { sku: 'C' });
const [ME, MY_ORGANIZATION, MY_GROUPS] = ['Username', 'Organization', 'UserGroups'].map((name) => `\${current${name}}`);

test.each([
  ['owner.name', '=', MY_ORGANIZATION, 'A', 'B'],
  ['owner', '=', MY_ORGANIZATION, 'A', 'B'],
  ['rep.username', '=', ME, 'A', 'B'],
  ['rep.username', '!=', ME, 'BC', 'AC'],
  ['rep', 'isOneOf', [ME, null], 'AC', 'BC'],
  ['groups.name', 'isOneOf', MY_GROUPS, 'A', 'B'],
  ['groups', 'isNotAnyOf', [MY_GROUPS], 'BC', 'AC'],
])('%s %s %j needs no right to the model behind it', async (path, mode, value, ofAnn, ofBob) => {
  const body = { conditions: where(path, mode, value) };
  expect([await skus(ann, body), await skus(bob, body)]).toEqual([ofAnn, ofBob]);
});

test('a reader of users can ask who shares their groups', async () => {
  expect(await skus(bob, { conditions: where('rep.groups.name', 'isOneOf', MY_GROUPS) })).toBe('B');
});

test.each([
  ['rep.username', 'startsWith', ME, 403],
  ['rep.username', 'isOneOf', [ME, 'bob'], 403],
  ['rep.username', '=', MY_ORGANIZATION, 403],
  ['rep.email', '=', ME, 403],
  ['rep.organization.name', '=', MY_ORGANIZATION, 403],
  ['owner', '=', ME, 422],
])('%s %s %j is refused with %i', async (path, mode, value, status) => {
  expect(await refusal(ann, { conditions: where(path, mode, value) })).toMatchObject({ status });
});
