import { expect, test } from 'vitest';
import { SHOP } from '../actions/actions.ts';
import { upload } from '../seeds/zips.ts';
import { Client, outcomes } from '../support/client.ts';
import { newTenant, server } from '../support/tenant.ts';
import { addIncoming, addOutgoing, change } from './integrations.ts';

const admin = await newTenant(SHOP);
const URL = 'http://127.0.0.1:9/';
const hook = await addIncoming(admin, '');

test.for([
  [{ type: 'INCOMING' }, 'needs core logic'],
  [{ type: 'OUTGOING' }, 'needs a url'],
  [{ type: 'OUTGOING', url: 'file:///etc/passwd' }, 'must start with http'],
  [{ type: 'OUTGOING', url: URL, signingSecret: 'short' }, 'base64 of 24 to 64 bytes'],
  [{ type: 'OUTGOING', url: URL, extInfo: { retrySecond: [1] } }, '"retrySeconds"'],
  [{ type: 'OUTGOING', url: URL, effectiveDate: '2030-01-02', expiryDate: '2030-01-01' }, 'before the effective date'],
  [{ type: 'INCOMING', coreLogic: hook.coreLogic, webhookKey: 'easy' }, 'Regenerate URL'],
  [{ type: 'INCOMING', coreLogic: hook.coreLogic, webhookKey: hook.webhookKey }, 'Another integration'],
])('definition %# is refused: $1', async ([values, message]) => {
  await expect(admin.create('DynamicIntegration', { name: 'x', ...values })).rejects.toThrow(
    message.replaceAll('"', '\\"'),
  );
});

test('only an outgoing integration listens, and only to models with events', async () => {
  const { Order } = await admin.by('DomainClass', 'shortName');
  await expect(
    admin.create('DynamicIntegrationDomainClass', { integration: hook, domainClass: Order }),
  ).rejects.toThrow('Only an outgoing');
  await expect(addOutgoing(admin, 'ImportRecord', { url: URL })).rejects.toThrow('has no events');
});

test('seeds define one and grant it rights, and loading them again keeps its key', async () => {
  const files = {
    'DynamicLogic.csv': `name(*),code\ncount,"return { orders: await application.records.count('Order') }"\n`,
    'DynamicIntegration.csv':
      'name(*),organization.name,type,httpMethod,url,active,coreLogic.name,effectiveDate,expiryDate,webhookKey\nShop,$ROOT_ORG$,Incoming,get,,Y,count,2020-01-01 00:00:00,,\n',
    'Group.csv': 'name(*)\nShops\n',
    'GroupRole.csv': 'group.name(*),role.authority(*)\nShops,ROLE_USER\n',
    'RequestMap.csv': 'httpMethod(*),url(*),configAttribute\nGET,/Order,ROLE_USER\n',
    'UserGroup.csv': 'user.username(*),group.name(*)\nintegration:Shop,Shops\n',
  };
  expect((await upload(admin, files)).status).toBe('SUCCESS');
  const { webhookKey } = (await admin.by('DynamicIntegration', 'name')).Shop;
  expect(outcomes(await admin.load('DynamicIntegration', files['DynamicIntegration.csv']))).toEqual({ unchanged: 1 });
  expect(await new Client(server.url).get(`/webhook/${webhookKey}`)).toEqual({ orders: 0 });
});

test('its user cannot log in, follows its organization, and goes with it, also in an undo', async () => {
  const job = await admin.mustLoad('DynamicIntegration', `name,type,url\nPassing,OUTGOING,${URL}\n`);
  const login = { tenant: admin.tenant.name, username: 'integration:Passing', password: 'anything at all' };
  expect((await new Client(server.url).request('POST', '/api/login', login)).status).toBe(401);
  expect((await admin.undo(job)).status).toBe('SUCCESS');

  const other = await addOutgoing(admin, 'Order', { url: URL, rights: { Order: ['GET'] } });
  const branch = await admin.create('Organization', { name: 'Branch' });
  await change(admin, other, { organization: branch });
  expect((await admin.by('User', 'username'))[other.username].organization.id).toBe(branch.id);
  await admin.call('DELETE', `/api/records/DynamicIntegration/${other.id}`);
  expect(
    Object.keys(await admin.by('User', 'username')).filter((name) => [login.username, other.username].includes(name)),
  ).toEqual([]);
});

test('a failed row keeps no secret, and its retry asks for it again', async () => {
  const secret = `whsec_${'A'.repeat(32)}`;
  const job = await admin.load(
    'DynamicIntegration',
    `name,type,url,signingSecret\nLeaky,OUTGOING,nonsense,${secret}\n`,
  );
  expect(await admin.get(`/api/imports/${job.id}/failed.csv`)).not.toContain(secret);
  const retry = await admin.retry(job, [{ row: 1, values: { url: URL } }]);
  expect((await admin.rows(retry))[0].problems[0].message).toContain('Give it again');
});
