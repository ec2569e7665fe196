import { expect, test } from 'vitest';
import { newShop, refusal, skus, where } from './shop.ts';

const { admin } = await newShop();
const { Item: objectType } = await admin.by('DomainClass', 'shortName');
const parent = admin.tenant.rootOrganization;
const branch = await admin.create('Organization', { name: 'Branch', parent, customiseEnable: true });
const desk = await admin.create('Organization', { name: 'Desk', parent: branch });
const ann = await admin.newUser('ann', { Item: ['GET'] }, { organization: desk });
const bob = await admin.newUser('bob', { Item: ['GET'] });
await admin.mustLoad(
  'DynamicFilter',
  `name(*),organization.name,displaySequence,conditions,objectType.shortName,isDefault,enableRoles
open,$ROOT_ORG$,20,"{""conditions"":{""status"":{""columnKey"":""status"",""matchMode"":""="",""value"":""OPEN""}}}",Item,Y,ROLE_USER
held,Branch,30,"{""status"":""ON_HOLD""}",Item,Y,
huge,$ROOT_ORG$,10,"{""big"":9007199254740993}",Item,N,"ROLE_OTHER, BOB"
northern,$ROOT_ORG$,40,"{""region.name"":""North""}",Item,N,
`,
);

const filtersOf = async (client) => (await client.get('/api/filters?model=Item')).items;
/** Names in display order, with a star on the default. */
const menuOf = async (client) => (await filtersOf(client)).map(({ name, isDefault }) => name + (isDefault ? '*' : ''));
const answer = async (client, method, path, body) => (await client.request(method, path, body)).body;
const share = (values) => answer(admin, 'POST', '/api/records/DynamicFilter', { objectType, ...values });
const save = (client, values) => answer(client, 'POST', '/api/filters', { model: 'Item', conditions: {}, ...values });

test('users get the filters of their roles and organizations that they can run, and the nearest default', async () => {
  expect(await menuOf(ann)).toEqual(['open', 'held*']);
  expect(await menuOf(bob)).toEqual(['huge', 'open*']);
  expect(await menuOf(admin)).toEqual(['huge', 'open*', 'northern']);
  expect(await answer(ann, 'GET', '/api/filters?model=Region')).toMatchObject({ status: 403 });
});

test('a filter applies by name or id, together with other conditions', async () => {
  const [open] = await filtersOf(ann);
  expect(open).toMatchObject({ model: 'Item', label: 'open', own: false, problem: null });
  expect(await skus(ann, { filter: 'open' })).toBe('AC');
  expect(await skus(bob, { filter: 'huge' })).toBe('A');
  expect(await skus(ann, { filter: open.id, conditions: where('qty', '>', 1) })).toBe('C');
  const page = await ann.get(`/api/records/Item?filter=${open.id}&sort=-sku`);
  expect(page).toMatchObject({ total: 2, items: [{ sku: 'C' }, { sku: 'A' }] });
});

test("a filter gives no rights, and one that is not the caller's is not found", async () => {
  expect(await refusal(ann, { filter: 'northern' })).toMatchObject({ status: 403 });
  for (const [client, filter, model] of [
    [ann, 'huge'],
    [bob, 'held'],
    [admin, 'open', 'Region'],
  ]) {
    expect(await refusal(client, { filter }, model)).toMatchObject({ status: 404, code: 'filter_not_found' });
  }
});

test.each([
  [{ conditions: { nmae: 'x' } }, 'conditions', 'unknown_field'],
  [{ conditions: '3' }, 'conditions', 'invalid_condition'],
  [{ conditions: where('qty', 'contains', 1) }, 'conditions', 'unfit_match_mode'],
  [{ organization: desk.id }, 'organization', 'not_customisable'],
  [{ objectType: null }, 'objectType', 'required'],
  [{ name: 'open' }, 'name', 'duplicate'],
])('a filter with %j is refused', async (values, column, code) => {
  expect((await share({ name: 'new', ...values })).problems).toMatchObject([{ column, code }]);
});

test('a name is fixed, and in a lower organization takes the place of the same name above', async () => {
  const { id } = await share({ name: 'open', organization: branch, conditions: { sku: 'D' } });
  expect([await skus(ann, { filter: 'open' }), await skus(bob, { filter: 'open' })]).toEqual(['D', 'AC']);
  const renamed = await answer(admin, 'PATCH', `/api/records/DynamicFilter/${id}`, { name: 'other' });
  expect(renamed.problems).toMatchObject([{ column: 'name', code: 'not_editable' }]);
  await admin.call('DELETE', `/api/records/DynamicFilter/${id}`);
});

test('a saved filter is private to its owner, and another user may use its name', async () => {
  const ofAnn = await save(ann, { name: 'mine', conditions: { sku: 'A' } });
  const ofBob = await save(bob, { name: 'mine', conditions: { sku: 'B' } });
  expect([await skus(ann, { filter: 'mine' }), await skus(bob, { filter: ofBob.id })]).toEqual(['A', 'B']);
  expect(await save(ann, { name: 'mine' })).toMatchObject({ status: 409, code: 'duplicate' });
  expect(await refusal(bob, { filter: ofAnn.id })).toMatchObject({ status: 404 });
  for (const { id } of [ofAnn, ...(await filtersOf(bob)).filter(({ own }) => !own)]) {
    expect(await answer(bob, 'PATCH', `/api/filters/${id}`, { label: 'x' })).toMatchObject({ status: 404 });
    expect(await answer(bob, 'DELETE', `/api/filters/${id}`)).toMatchObject({ status: 404 });
  }
  await ann.call('PATCH', `/api/filters/${ofAnn.id}`, { conditions: { sku: 'C' } });
  expect(await skus(ann, { filter: 'mine' })).toBe('C');
  await ann.call('DELETE', `/api/filters/${ofAnn.id}`);
  expect([await menuOf(ann), await menuOf(bob)]).toEqual([
    ['open', 'held*'],
    ['huge', 'open*', 'mine'],
  ]);
});

test("a user's latest own default wins", async () => {
  const cy = await admin.newUser('cy', { Item: ['GET'] });
  await save(cy, { name: 'first', isDefault: true, displaySequence: 1 });
  const second = await save(cy, { name: 'second', isDefault: true });
  expect(await menuOf(cy)).toEqual(['first', 'open', 'second*']);
  await cy.call('PATCH', `/api/filters/${second.id}`, { isDefault: false });
  expect(await menuOf(cy)).toEqual(['first', 'open*', 'second']);
});

test("a saved filter is checked with its owner's rights", async () => {
  expect(await save(ann, { name: 'x', model: 'Region' })).toMatchObject({ status: 403 });
  expect(await save(ann, { name: 'x', conditions: { 'region.nmae': 'N' } })).toMatchObject({ status: 403 });
  expect(await save(ann, { name: 'x', conditions: { qty: 'many' } })).toMatchObject({ status: 422 });
  expect(await save(ann, { name: 'x', userId: bob.user.id })).toMatchObject({ status: 400 });
});

test('a saved filter says when its field is gone, and goes with its user or its model', async () => {
  await admin.define({ Draft: { title: 'STRING' } });
  const leaver = await admin.newUser('leaver', { Item: ['GET'] });
  await save(leaver, { name: 'doomed' });
  await save(admin, { name: 'doomed', model: 'Draft', conditions: { title: 'x' }, isDefault: true });
  const { title } = await admin.by('DomainClassField', 'name');
  await admin.call('DELETE', `/api/records/DomainClassField/${title.id}`);
  const { items } = await admin.get('/api/filters?model=Draft');
  expect(items).toMatchObject([{ isDefault: false, problem: expect.stringContaining('no field "title"') }]);

  await admin.call('PATCH', `/api/records/User/${leaver.user.id}`, { groups: [] });
  await admin.call('DELETE', `/api/records/User/${leaver.user.id}`);
  await admin.call('DELETE', `/api/records/DomainClass/${title.domainClass.id}`);
  expect(await admin.by('SavedFilter', 'name')).not.toHaveProperty('doomed');
});
