import { expect, test } from 'vitest';
import { pathOf, verdict } from '../models/definitions.ts';
import { Client } from '../support/client.ts';
import { STOCK } from '../support/models.ts';
import { newTenant, server } from '../support/tenant.ts';

const [admin, neighbour] = [await newTenant(STOCK), await newTenant({ Item: { sku: 'STRING' } })];
const tenant = admin.tenant.name;
const logIn = (credentials) => new Client(server.url).request('POST', '/api/login', { tenant, ...credentials });
const readItems = (client) => client.request('GET', '/api/records/Item');

test('a wrong password, user or tenant all get the same answer', async () => {
  const { credentials } = await admin.newUser('visitor');
  await admin.create('User', { username: 'passwordless' });
  for (const wrong of [
    { password: 'wrong' },
    { username: 'nobody' },
    { username: 'passwordless' },
    { tenant: 'nowhere' },
    { tenant: neighbour.tenant.name },
  ]) {
    expect((await logIn({ ...credentials, ...wrong })).body).toMatchObject({ status: 401, code: 'bad_credentials' });
  }
  expect((await logIn({ ...credentials, tenant: undefined })).body).toMatchObject({
    status: 400,
    code: 'tenant_required',
  });
});

test('a token that is missing, made up, revoked, expired or meant for another tenant opens nothing', async () => {
  const [leaver, sleeper] = [await admin.newUser('leaver'), await admin.newUser('sleeper')];
  await leaver.post('/api/logout');
  await admin.sql(`update _tokens set "expiresAt" = now() - interval '1 minute' where "user" = ${sleeper.user.id}`);
  const moved = admin.token.replace(/^mr_\d+/, `mr_${neighbour.tenant.id}`);
  for (const token of [undefined, 'made-up', leaver.token, sleeper.token, moved]) {
    const { body, headers } = await readItems(new Client(server.url, token));
    expect([body.status, body.code, headers.get('WWW-Authenticate')]).toEqual([401, 'unauthenticated', 'Bearer']);
  }
});

test.each([
  ['account_disabled', { enabled: false }],
  ['account_locked', { accountLocked: true }],
  ['account_expired', { accountExpired: true }],
])('%s ends logins for good, and stops API tokens while it lasts', async (code, values) => {
  const client = await admin.newUser(code, { Item: ['GET'] });
  const program = new Client(server.url, (await client.post('/api/tokens', { name: 'program' })).token);
  await admin.call('PATCH', pathOf('User', client.user), values);
  for (const { body } of [await readItems(program), await logIn(client.credentials)])
    expect(body).toMatchObject({ status: 401, code });
  await admin.call('PATCH', pathOf('User', client.user), {
    enabled: true,
    accountLocked: false,
    accountExpired: false,
  });
  expect([(await readItems(client)).status, (await readItems(program)).status]).toEqual([401, 200]);
});

test('tenants share no models, records or unique values', async () => {
  const item = await admin.create('Item', { sku: 'A', name: 'ours' });
  for (const method of ['GET', 'DELETE'])
    expect((await neighbour.request(method, pathOf('Item', item))).status).toBe(404);
  expect((await neighbour.request('GET', '/api/records/Region')).status).toBe(404);
  expect(await neighbour.create('Item', { sku: 'A' })).not.toHaveProperty('name');
  expect(await admin.get(pathOf('Item', item))).toEqual(item);
});

test('a user has only the granted rights, and sees no label of a model without one', async () => {
  const item = await admin.create('Item', { sku: 'B', region: await admin.create('Region', { name: 'North' }) });
  const reader = await admin.newUser('reader', { Item: ['GET'], Region: ['POST'], Role: ['POST'] });
  expect((await reader.get(pathOf('Item', item))).region).toEqual({ id: item.region.id, label: null });
  expect(await reader.create('Region', { name: 'South' })).toEqual({ id: expect.any(Number), version: 0 });
  for (const [method, path, body] of [
    ['POST', '/api/records/Item', {}],
    ['PATCH', pathOf('Item', item), {}],
    ['DELETE', pathOf('Item', item)],
    ['GET', '/api/records/Region'],
    ['GET', '/api/records/Nothing'],
    ['POST', '/api/records/Role', { name: 'MINE' }],
  ]) {
    expect((await reader.request(method, path, body)).body).toMatchObject({ status: 403, code: 'forbidden' });
  }
  await admin.call('PATCH', pathOf('User', reader.user), { groups: [] });
  expect((await readItems(reader)).status).toBe(403);
});

test('a password is stored as a hash, never shown, and kept until another is given', async () => {
  const { user, credentials } = await admin.newUser('keeper');
  const changed = await admin.call('PATCH', pathOf('User', user), { name: 'Keeper', password: null });
  expect(verdict(await logIn(credentials))).toEqual([200]);
  const renewed = await admin.call('PATCH', pathOf('User', user), { password: 'a-second-password' });
  expect(verdict(await logIn(credentials))).toEqual([401]);
  expect(verdict(await logIn({ ...credentials, password: 'a-second-password' }))).toEqual([200]);
  for (const shown of [user, changed, renewed, ...(await admin.records('User'))])
    expect(shown).not.toHaveProperty('password');
  expect(await admin.sql(`select password from "User" where id = ${user.id}`)).toEqual([
    { password: expect.stringMatching(/^scrypt\$/) },
  ]);
});

test('a user who has logged in can be deleted, and their tokens go with them', async () => {
  const client = await admin.newUser('former');
  await client.post('/api/tokens', { name: 'program' });
  await admin.call('PATCH', pathOf('User', client.user), { groups: [] });
  await admin.call('DELETE', pathOf('User', client.user));
  expect(await admin.sql(`select from _tokens where "user" = ${client.user.id}`)).toEqual([]);
  expect((await readItems(client)).status).toBe(401);
});
