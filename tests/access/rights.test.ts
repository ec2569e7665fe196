import { expect, test } from 'vitest';
import { pathOf, verdict } from '../models/definitions.ts';
import { Client, outcomes } from '../support/client.ts';
import { core, newTenant, server } from '../support/tenant.ts';

const admin = await newTenant({
  Order: { number: 'STRING' },
  OrderLine: { note: 'STRING' },
  Team: { name: 'STRING', members: { type: 'DOMAIN_OBJECT_LIST', to: 'User' } },
});
const WRITES = ['POST', 'PUT', 'DELETE'];
const GRANTABLE = ['DynamicFilter', 'CodeTable', 'CodeTableValue', 'StorageFieldValue'];

test('no RequestMap lets a user write models, access data, code or rules', async () => {
  const builtIns = core.catalogs.builtIns.filter(({ readOnly }) => !readOnly).map(({ name }) => name);
  const climber = await admin.newUser('climber');
  const urls = ['/**', ...builtIns.flatMap((name) => [`/${name}`, `/${name.toLowerCase()}/**`])];
  const rows = urls.flatMap((url) => ['GET', ...WRITES].map((method) => `${method},${url},ROLE_CLIMBER`));
  await admin.mustLoad('RequestMap', `httpMethod,url,configAttribute\n${rows.join('\n')}\n`);

  const { grants } = await climber.get('/api/me');
  expect(builtIns.filter((name) => WRITES.some((method) => grants.includes(`${method} ${name}`)))).toEqual(
    builtIns.filter((name) => GRANTABLE.includes(name)),
  );
  for (const model of builtIns.filter((name) => !GRANTABLE.includes(name))) {
    for (const [method, path, body] of [
      ['POST', `/api/records/${model}`, {}],
      ['PATCH', `/api/records/${model.toLowerCase()}/1`, {}],
      ['DELETE', `/api/records/${model}/1`],
      ['POST', `/api/imports?model=${model}`, 'id(*)\n1\n'],
    ])
      expect((await climber.request(method, path, body)).status, `${method} ${path}`).toBe(403);
  }
  const { Administrators } = await admin.by('Group', 'name');
  expect((await climber.request('PATCH', pathOf('User', climber.user), { groups: [Administrators] })).status).toBe(403);
  await climber.create('Team', { members: [climber.user] });
  await climber.post('/api/password', {
    password: climber.credentials.password,
    newPassword: 'a-long-new-password',
    groups: [Administrators],
  });
  expect(await admin.get(pathOf('User', climber.user))).toMatchObject({ groups: climber.user.groups });
});

test('a former administrator cannot regain rights by retrying an old import', async () => {
  const { Administrators } = await admin.by('Group', 'name');
  const former = await admin.newUser('former', { UserGroup: WRITES }, { groups: [Administrators] });
  const job = await former.load('UserGroup', 'user.username,group.name\nformer,Nowhere\n');
  await admin.call('PATCH', pathOf('User', former.user), { groups: [(await admin.by('Group', 'name')).former] });
  const edits = [{ row: 1, values: { 'group.name': 'Administrators' } }];
  expect((await former.request('POST', `/api/imports/${job.id}/retry`, { edits })).status).toBe(403);
});

test('a url may be spelt in several ways, and a row that can grant nothing says so', async () => {
  const client = await admin.newUser('mapped');
  const row = await admin.create('RequestMap', { httpMethod: 'GET', url: '/Order', configAttribute: 'ROLE_MAPPED' });
  for (const [values, grants, warning = null] of [
    [{ url: '/order/**' }, ['GET Order']],
    [{ url: '/api/records/Order/*' }, ['GET Order']],
    [{ url: '/Order*' }, ['GET Order', 'GET OrderLine']],
    [{ url: '/**' }, ['GET Order', 'GET OrderLine', 'GET Team']],
    [{ url: '/User', configAttribute: 'ROLE_USER, ROLE_MAPPED' }, ['GET User']],
    [{ configAttribute: 'OTHER, MAPPED' }, ['GET User']],
    [{ url: '/Order/report/*.pdf' }, [], expect.stringContaining('not that of a model')],
    [{ url: '/User', httpMethod: 'PUT' }, [], expect.stringContaining('only administrators')],
    [{ url: '/Order', configAttribute: 'ROLE_USER;ROLE_MAPPED' }, [], expect.stringContaining('commas')],
    [{ configAttribute: 'permitAll' }, [], expect.stringContaining('"permitAll"')],
  ]) {
    const saved = await admin.call('PATCH', pathOf('RequestMap', row), values);
    expect([(await client.get('/api/me')).grants, saved.warning]).toEqual([grants, warning]);
  }
  expect(verdict(await admin.request('PATCH', pathOf('RequestMap', row), { configAttribute: ' , ' }))).toEqual([
    422,
    'configAttribute: required',
  ]);
});

test('the last administrator who can log in cannot be taken away', async () => {
  const only = await newTenant();
  const [[user], [membership], [grant], [role]] = await Promise.all(
    ['User', 'UserGroup', 'GroupRole', 'Role'].map((model) => only.records(model)),
  );
  await only.create('User', { username: 'passwordless', groups: user.groups });
  for (const [method, path, body] of [
    ['PATCH', pathOf('User', user), { enabled: false }],
    ['PATCH', pathOf('User', user), { accountLocked: true }],
    ['PATCH', pathOf('User', user), { accountExpired: true }],
    ['PATCH', pathOf('User', user), { groups: [] }],
    ['DELETE', pathOf('UserGroup', membership)],
    ['DELETE', pathOf('GroupRole', grant)],
    ['PATCH', pathOf('Role', role), { name: 'FORMER' }],
  ])
    expect((await only.request(method, path, body)).body.detail, path).toContain('no administrator who can log in');
  expect(outcomes(await only.load('User', 'username(*),enabled\npasswordless,N\nadmin,N\n'))).toEqual({
    updated: 1,
    failed: 1,
  });

  const group = await only.create('Group', { name: 'Owners' });
  await only.create('GroupRole', { group, role });
  await only.call('PATCH', pathOf('User', user), { groups: [group] });
  const second = await only.newUser('second', {}, { groups: [group] });
  const answers = await Promise.all([
    only.request('PATCH', pathOf('User', user), { accountLocked: true }),
    second.request('PATCH', pathOf('User', second.user), { accountLocked: true }),
  ]);
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
});

test('an organization cannot end up below itself', async () => {
  await admin.mustLoad('Organization', 'name(*),parent.name\nA,\nB,A\nC,B\nD,\n');
  const { A, C } = await admin.by('Organization', 'name');
  for (const parent of [A, C]) {
    const answer = await admin.request('PATCH', pathOf('Organization', A), { parent });
    expect(verdict(answer)).toEqual([422, 'parent: organization_cycle']);
  }
  const job = await admin.load('Organization', 'name(*),parent.name\nD,C\nA,D\n');
  expect(await admin.rows(job)).toMatchObject([{ row: 2, problems: [{ code: 'organization_cycle' }] }]);
});

test('an authority needs its prefix, and a name gets it once', async () => {
  expect(verdict(await admin.request('POST', '/api/records/Role', { authority: 'sales' }))).toEqual([
    422,
    'authority: invalid_authority',
  ]);
  expect(await admin.create('Role', { name: 'ROLE_SALES' })).toMatchObject({ authority: 'ROLE_SALES', name: 'SALES' });
});

test('a refusal advises asking only for a right that can be granted', async () => {
  const editor = await admin.newUser('editor', { User: ['PUT'] });
  const detail = async (method, body) => (await editor.request(method, pathOf('User', editor.user), body)).body.detail;
  expect(await detail('PATCH', { name: 'Ed' })).toContain('Only administrators write them');
  expect(await detail('GET')).toContain('Ask an administrator for GET on /User');
});

test("an API token is listed under its user's id until it logs out", async () => {
  const holder = await admin.newUser('holder');
  const { token } = await holder.post('/api/tokens', { name: 'nightly' });
  const listed = async () => (await admin.get(`/api/tokens?user=${holder.user.id}`)).items.map(({ name }) => name);
  expect(await listed()).toEqual(['nightly']);
  await new Client(server.url, token).post('/api/logout');
  expect(await listed()).toEqual([]);
});
