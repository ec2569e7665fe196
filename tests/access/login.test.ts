import { expect, test } from 'vitest';
import { logIn as logInHere } from '../../core/access/login.ts';
import { pathOf, verdict } from '../models/definitions.ts';
import { Client, outcomes } from '../support/client.ts';
import { core, newTenant, server, tenantName } from '../support/tenant.ts';

const admin = await newTenant({ Item: { sku: 'STRING' } });
const tenant = admin.tenant.name;
const anonymous = new Client(server.url);
const logIn = (credentials) => anonymous.request('POST', '/api/login', { tenant, ...credentials });
const change = (body) => anonymous.request('POST', '/api/password', { tenant, ...body });
const works = async ({ token }) => (await new Client(server.url, token).request('GET', '/api/me')).status === 200;
const times = (count, attempt) => Promise.all(Array.from({ length: count }, attempt));
const newPassword = 'twelve-chars';
const LIMIT = core.limits.loginAttempts;

test('/api/me says who the caller is and what they may do', async () => {
  const client = await admin.newUser('curious', { Item: ['POST', 'GET'], User: ['PUT'] });
  expect(await client.get('/api/me')).toEqual({
    id: client.user.id,
    username: 'curious',
    tenant,
    timeZone: 'UTC',
    admin: false,
    roles: ['ROLE_CURIOUS'],
    groups: ['curious'],
    organization: { id: admin.tenant.rootOrganization, label: tenant },
    grants: ['GET Item', 'POST Item'],
  });
  expect(await admin.get('/api/me')).toMatchObject({ admin: true, roles: ['ROLE_ADMIN'] });
});

test('a password change needs the current one and a long new one, and ends logins but not API tokens', async () => {
  const client = await admin.newUser('changer');
  const program = await client.post('/api/tokens', { name: 'program' });
  const { password } = client.credentials;
  for (const [body, expected] of [
    [{ password: 'wrong', newPassword }, [401]],
    [{ password, newPassword: newPassword.slice(1) }, [422, 'newPassword: password_too_short']],
    [{ password, newPassword: password }, [422, 'newPassword: password_unchanged']],
  ])
    expect(verdict(await client.request('POST', '/api/password', body))).toEqual(expected);
  expect(verdict(await change({ password, newPassword }))).toEqual([401]);
  const renewed = await client.post('/api/password', { password, newPassword });
  expect(await Promise.all([client, renewed, program].map(works))).toEqual([false, true, true]);
  expect(verdict(await logIn(client.credentials))).toEqual([401]);
  expect(verdict(await logIn({ username: 'changer', password: newPassword }))).toEqual([200]);
});

test('an expired password ends logins and is changed without a token, unless the account is locked', async () => {
  const client = await admin.newUser('expired');
  const set = (values) => admin.call('PATCH', pathOf('User', client.user), values);
  await set({ passwordExpired: true });
  expect([await works(client), (await logIn(client.credentials)).body.code]).toEqual([false, 'password_expired']);
  await set({ accountLocked: true });
  expect((await change({ ...client.credentials, newPassword })).body.code).toBe('account_locked');
  await set({ accountLocked: false });
  expect(await works((await change({ ...client.credentials, newPassword })).body)).toBe(true);
  expect(await admin.get(pathOf('User', client.user))).toMatchObject({
    passwordExpired: false,
    lastUpdatedBy: 'expired',
  });
});

test('an imported password ends logins only if it is a new one', async () => {
  const client = await admin.newUser('imported');
  const load = (password, name) => admin.load('User', `username(*),password,name\nimported,${password},${name}\n`);
  expect(outcomes(await load(client.credentials.password, ''))).toEqual({ unchanged: 1 });
  expect(outcomes(await load(client.credentials.password, 'Renamed'))).toEqual({ updated: 1 });
  expect(await works(client)).toBe(true);
  await load(newPassword, 'Renamed');
  expect(await works(client)).toBe(false);
});

test('an API token is shown once, and its owner or an administrator lists and revokes it', async () => {
  const [owner, other] = [await admin.newUser('owner'), await admin.newUser('other')];
  const { token, ...listed } = await owner.post('/api/tokens', { name: 'one', expiresAt: '2999-01-01T01:00:00+01:00' });
  const second = await owner.post('/api/tokens', { name: 'two' });
  expect(listed).toMatchObject({ name: 'one', user: owner.user.id, expiresAt: '2999-01-01T00:00:00.000Z' });
  const theirs = `/api/tokens?user=${owner.user.id}&limit=1`;
  for (const client of [owner, admin]) expect(await client.get(theirs)).toEqual({ items: [listed], total: 2 });
  expect(await other.get(theirs)).toEqual({ items: [], total: 0 });
  expect((await other.request('DELETE', `/api/tokens/${listed.id}`)).status).toBe(404);
  expect(await Promise.all([{ token }, second].map(works))).toEqual([true, true]);
  await owner.call('DELETE', `/api/tokens/${listed.id}`);
  await admin.call('DELETE', `/api/tokens/${second.id}`);
  expect(await Promise.all([{ token }, second, owner].map(works))).toEqual([false, false, true]);
});

test('an API token expires, and cannot make one that lasts longer', async () => {
  for (const body of [{}, { name: ' ' }, { name: 'old', expiresAt: '2001-01-01T00:00:00Z' }, { name: 'x', user: 1 }])
    expect((await admin.request('POST', '/api/tokens', body)).status).toBe(400);
  const made = await admin.post('/api/tokens', { name: 'brief', expiresAt: '2999-01-01T00:00:00Z' });
  const { body } = await new Client(server.url, made.token).request('POST', '/api/tokens', { name: 'lasting' });
  expect(body).toMatchObject({ status: 403, code: 'login_required' });
  await admin.sql(`update _tokens set "expiresAt" = now() - interval '1 second' where id = ${made.id}`);
  expect(await works(made)).toBe(false);
});

test('wrong passwords sent at once to two nodes stop at the limit, for that account alone', async () => {
  const [target, bystander] = [await admin.newUser('target'), await admin.newUser('bystander')];
  const wrong = { tenant, username: 'target', password: 'wrong' };
  const doors = [
    async () => (await logIn(wrong)).body,
    async () => (await change({ ...wrong, newPassword })).body,
    () => logInHere(core, wrong).catch((refusal) => refusal),
  ];
  const codes = await times(LIMIT + 5, async (_, index) => (await doors[index % 3]()).code);
  expect(codes.sort()).toEqual([...Array(LIMIT).fill('bad_credentials'), ...Array(5).fill('too_many_attempts')]);

  const { status, headers } = await logIn(target.credentials);
  expect(status).toBe(429);
  expect(Number(headers.get('Retry-After'))).toSatisfy((seconds) => seconds > 0 && seconds <= 900);
  expect([await works(target), (await logIn(bystander.credentials)).status]).toEqual([true, 200]);
  await core.pool.query('update millrace.login_failures set "endsAt" = now() where failures = $1', [LIMIT]);
  expect((await logIn(target.credentials)).status).toBe(200);
});

test('an unknown user or tenant has the same limit', async () => {
  for (const unknown of [{ username: 'nobody' }, { username: 'admin', tenant: tenantName() }]) {
    const statuses = await times(LIMIT + 1, async () => (await logIn({ ...unknown, password: 'wrong' })).status);
    expect(statuses.sort()).toEqual([...Array(LIMIT).fill(401), 429]);
  }
});

test('good logins neither count nor wipe out failures, and a new password does', async () => {
  const { user, credentials } = await admin.newUser('busy');
  const wrong = { ...credentials, password: 'wrong' };
  await times(LIMIT - 1, () => logIn(wrong));
  expect(await times(3, async () => (await logIn(credentials)).status)).toEqual([200, 200, 200]);
  expect([(await logIn(wrong)).status, (await logIn(credentials)).status]).toEqual([401, 429]);
  await admin.call('PATCH', pathOf('User', user), { password: newPassword });
  expect((await logIn({ ...credentials, password: newPassword })).status).toBe(200);
});
