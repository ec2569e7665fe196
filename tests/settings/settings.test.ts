import { expect, test } from 'vitest';
import { addHook } from '../hooks/hooks.ts';
import { returned } from '../logic/scripts.ts';
import { Client } from '../support/client.ts';
import { newTenant, server } from '../support/tenant.ts';

const admin = await newTenant({ Letter: { name: 'STRING', sender: 'STRING' } });
const nobody = new Client(server.url);
const inTenant = (path, name = admin.tenant.name) => `${path}?tenant=${name}`;
const statusOf = async (path) => (await nobody.request('GET', path)).status;
const upload = (name, content = name) => admin.post(`/api/files?name=${name}`, Buffer.from(content));

test("a user gets their nearest organization's active theme, else the tenant's", async () => {
  const coast = await admin.create('Organization', { name: 'Coast', parent: admin.tenant.rootOrganization });
  const pier = await admin.create('Organization', { name: 'Pier', parent: coast });
  const hills = await admin.create('Organization', { name: 'Hills', parent: admin.tenant.rootOrganization });
  const keeper = await admin.newUser('keeper', {}, { organization: pier });
  const titles = async () => [(await keeper.get('/api/theme')).title, (await admin.get('/api/theme')).title];
  expect(await titles()).toEqual([null, null]);

  await admin.mustLoad(
    'DynamicTheme',
    `name(*),organization.name,title,active\ncoast,Coast,Sea,\npier,Pier,Planks,N\nall,$ROOT_ORG$,Ours,\nhills,${hills.name},Sheep,`,
  );
  expect(await titles()).toEqual(['Sea', 'Ours']);
  await admin.mustLoad('DynamicTheme', 'name(*),title,active\npier,Planks,Y\nnewer,Newer,Y');
  expect(await titles()).toEqual(['Planks', 'Newer']);
});

test("before login, only a named tenant's theme and the images of active themes can be read", async () => {
  const [logo, other] = [await upload('logo.svg', '<svg/>'), await upload('private.png')];
  const theme = await admin.create('DynamicTheme', { name: 'front', title: 'Front', css: 'p {}', logo });
  const shown = await nobody.get(inTenant('/api/public/theme'));
  expect(shown).toMatchObject({ title: 'Front', css: 'p {}', favicon: null });
  expect(Object.values(await nobody.get(inTenant('/api/public/theme', 'unknown')))).toEqual(Array(6).fill(null));

  const { headers, body } = await nobody.request('GET', shown.logo);
  expect([body, headers.get('Content-Type')]).toEqual(['<svg/>', 'image/svg+xml']);
  expect(headers.get('Content-Security-Policy')).toBe("default-src 'none'; sandbox");
  expect(await statusOf(inTenant(`/api/public/theme/images/${other.id}`))).toBe(404);
  await admin.call('PATCH', `/api/records/DynamicTheme/${theme.id}`, { active: false });
  expect(await statusOf(shown.logo)).toBe(404);
});

test('a theme takes only images', async () => {
  const values = { name: 'wrong', favicon: await upload('wages.pdf') };
  const { body } = await admin.request('POST', '/api/records/DynamicTheme', values);
  expect(body.problems).toMatchObject([{ column: 'favicon', code: 'not_an_image' }]);
});

test('scripts read any setting, and anyone reads a public one', async () => {
  await admin.mustLoad(
    'DynamicConfig',
    'name,key(*),value,parent.name,description,modifyRemark,displaySequence,allowPublicAccess,icon,isSystem\n' +
      'Hours,shop/hours,9 to 5,Shop,When we are open,Shorter now,1,Y,ClockCircleOutlined,N\nShop,shop,,,,,,,,\n,api.key,k-1,,,,,,,',
  );
  const code = `return [await application.config('api.key'), await application.config('missing')]`;
  expect(await returned(admin, code)).toEqual(['k-1', null]);
  await addHook(admin, 'Letter', 'BEFORE_CREATE', `object.sender = await application.config('api.key')`);
  await admin.mustLoad('Letter', 'name\none\ntwo');
  expect(await admin.records('Letter')).toMatchObject([{ sender: 'k-1' }, { sender: 'k-1' }]);

  const { id } = (await admin.by('DynamicConfig', 'key'))['shop/hours'];
  await admin.call('PATCH', `/api/records/DynamicConfig/${id}`, { attachment: await upload('hours.txt') });
  const hours = await nobody.get(inTenant('/api/public/config/shop%2Fhours'));
  expect(hours).toEqual({ key: 'shop/hours', name: 'Hours', value: '9 to 5', attachment: expect.any(String) });
  expect(await nobody.get(hours.attachment)).toBe('hours.txt');
  expect(await statusOf(inTenant('/api/public/config/api.key'))).toBe(404);
  await admin.mustLoad('DynamicConfig', 'key(*),allowPublicAccess\nshop/hours,N');
  expect(await statusOf(hours.attachment)).toBe(404);
});
