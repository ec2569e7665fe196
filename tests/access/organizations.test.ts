import { expect, test } from 'vitest';
import { pathOf, verdict } from '../models/definitions.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';

const reference = (to, more) => ({ type: 'DOMAIN_OBJECT', to, ...more });
const list = (to, more) => ({ type: 'DOMAIN_OBJECT_LIST', to, ...more });
const admin = await newTenant({
  Vault: { name: 'STRING' },
  Deal: {
    $: { organizationField: 'owner' },
    name: 'STRING',
    note: 'STRING',
    owner: reference('Organization', { default: '$ROOT_ORG$' }),
    folder: reference('Folder'),
  },
  Folder: {
    name: 'STRING',
    deals: list('Deal', { mappedBy: 'folder' }),
    best: reference('Deal'),
    pinned: list('Deal'),
    vault: reference('Vault', { default: 'Main' }),
  },
  Memo: { name: 'STRING', vault: reference('Vault', { default: 'Offshore' }) },
});
await admin.mustLoad('Vault', 'name\nMain\nSpare\n');
await admin.mustLoad('Organization', 'name(*),parent.name\nNorth,$ROOT_ORG$\nHarbour,North\nSouth,$ROOT_ORG$\n');
await admin.mustLoad('Deal', 'name,owner.name\nnorth,North\nharbour,Harbour\nsouth,South\nnobody,NULL\n');
const { North, Harbour, South } = await admin.by('Organization', 'name');
const { north, harbour, south } = await admin.by('Deal', 'name');
const ALL = ['GET', 'POST', 'PUT', 'DELETE'];
const rights = { Deal: ALL, Folder: ALL, Memo: ALL };
const clerk = await admin.newUser('clerk', rights, { organization: North });
const manager = await admin.newUser(
  'manager',
  { ...rights, Organization: ['GET'] },
  { organization: North, canAccessSubsidiaryData: true },
);
const MISSING = 999_999;

test("users reach their organization's records, and with the flag its subsidiaries'", async () => {
  expect(Object.keys(await clerk.by('Deal', 'name'))).toEqual(['north']);
  expect(Object.keys(await manager.by('Deal', 'name'))).toEqual(['north', 'harbour']);
  expect([await clerk.count('Deal'), await admin.count('Deal')]).toEqual([1, 4]);
  for (const [method, body] of [['GET'], ['PATCH', { version: 7 }], ['DELETE']])
    expect((await clerk.request(method, pathOf('Deal', harbour), body)).body.code).toBe('record_not_found');
});

test("a new record belongs to its author's organization, and none can be put outside their scope", async () => {
  const deal = await clerk.create('Deal', { name: 'new' });
  expect([deal.owner.id, (await admin.create('Deal', {})).owner.id]).toEqual([North.id, admin.tenant.rootOrganization]);
  await clerk.create('Deal', { owner: North });
  for (const owner of [Harbour, South, MISSING, null]) {
    for (const [method, path] of [
      ['POST', '/api/records/Deal'],
      ['PATCH', pathOf('Deal', deal)],
    ])
      expect(verdict(await clerk.request(method, path, { owner }))).toEqual([403, 'owner: forbidden']);
  }
  expect((await manager.call('PATCH', pathOf('Deal', deal), { owner: Harbour })).owner.label).toBe('Harbour');

  const job = await manager.load('Deal', 'name,owner.name\ni1,\ni2,Harbour\ni3,South\ni4,$ROOT_ORG$\ni5,NULL\n');
  expect((await manager.rows(job)).map(({ row, problems }) => `${row} ${problems[0].code}`)).toEqual([
    '3 forbidden',
    '4 forbidden',
    '5 forbidden',
  ]);
  expect((await admin.by('Deal', 'name')).i1.owner.label).toBe('North');
});

test('a reference to a record that the caller cannot read is refused like one to no record', async () => {
  const { Spare } = await admin.by('Vault', 'name');
  const answer = async (values) => (await clerk.request('POST', '/api/records/Folder', values)).body;
  for (const [values, hidden, code] of [
    [(id) => ({ best: id }), south, 'not_found'],
    [(id) => ({ pinned: [north.id, id] }), south, 'not_found'],
    [(id) => ({ deals: [id] }), south, 'not_found'],
    [(id) => ({ vault: id }), Spare, 'forbidden'],
  ]) {
    const refusal = await answer(values(hidden.id));
    expect(refusal.problems).toMatchObject([{ code }]);
    expect(refusal).toEqual(await answer(values(MISSING)));
  }
  expect(await answer({ best: north })).toMatchObject({ best: { label: 'north' }, vault: { label: null } });
});

test('a record that was read can be sent back, and hidden members stay in its lists', async () => {
  const folder = await admin.create('Folder', { best: south, pinned: [south], deals: [north, south] });
  const path = pathOf('Folder', folder);
  const seen = await clerk.get(path);
  const hidden = { id: south.id, label: null };
  expect(seen).toMatchObject({ best: hidden, pinned: [hidden], deals: [{ label: 'north' }] });
  await clerk.call('PATCH', path, { ...seen, name: 'renamed' });
  expect(verdict(await clerk.request('PATCH', path, { deals: [south] }))).toEqual([422, 'deals: not_found']);
  await clerk.call('PATCH', path, { deals: [] });
  await clerk.mustLoad('Folder', 'name(*),deals.name[:]\nrenamed,\n');
  const blind = await admin.newUser('blind', { Folder: ALL, Deal: ['PUT'] }, { organization: South });
  await blind.call('PATCH', path, { deals: [] });
  expect(await admin.get(path)).toMatchObject({ name: 'renamed', deals: [{ label: 'south' }] });
});

test("an import's keys and lookups find nothing outside the scope", async () => {
  await admin.mustLoad('Deal', 'name,owner.name\ntwin,North\ntwin,South\nfar,South\nfar,South\n');
  const before = await admin.get(pathOf('Deal', south));
  const keyed = await clerk.load('Deal', 'name(*),note,DELETE_FLAG\ntwin,x,\nsouth,,Y\nfar,x,\n');
  expect(outcomes(keyed)).toEqual({ updated: 1, skipped: 1, created: 1 });
  expect(outcomes(await clerk.load('Deal', `id(*),note\n${south.id},x\n`))).toEqual({ failed: 1 });
  expect(await admin.get(pathOf('Deal', south))).toEqual(before);

  const job = await clerk.load('Folder', 'best.name\ntwin\nsouth\nnone\n');
  expect((await clerk.rows(job)).map(({ problems }) => problems[0].message)).toEqual([
    'No Deal has name "south".',
    'No Deal has name "none".',
  ]);
});

test('a broken default names its record only to those who may read the model', async () => {
  const detail = async (client) => (await client.request('POST', '/api/records/Memo', {})).body.detail;
  expect(await detail(admin)).toContain('"Offshore"');
  expect(await detail(clerk)).toBe('The default of vault cannot be used. Ask an administrator.');
});

test("a header's refusal tells nothing of the fields of a model that the caller cannot read", async () => {
  const errors = [];
  for (const header of ['vault.name', 'vault.nmae'])
    errors.push((await clerk.load('Folder', `${header}\nMain\n`)).error);
  expect(errors).toEqual(Array(2).fill('You may not read Vault records. Ask an administrator for GET on /Vault.'));
});
