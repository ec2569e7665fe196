import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';

const admin = await newTenant({ Boat: { name: 'STRING' }, Berth: { name: 'STRING' } });
const north = await admin.create('Organization', { name: 'North', parent: admin.tenant.rootOrganization });
const skipper = await admin.newUser('skipper', { Boat: ['GET'] }, { organization: north });
const guest = await admin.newUser('guest');

const outline = (entries) =>
  entries.map(({ label, children }) => (children.length ? [label, outline(children)] : label));
const menusOf = async (client) => (await client.get('/api/menus')).items;
const refusal = async (values) => (await admin.request('POST', '/api/records/DynamicMenu', values)).body.problems;

test('a file with parentMenu, NULL keys and no name loads, and changes nothing the second time', async () => {
  const file = `parentMenu.label(*),label(*),icon,organization.name(*),link,type,displaySequence

;; The group comes after its first entry
Harbour,Boats,CompassOutlined,NULL,,FORM,2
NULL,Harbour,HomeOutlined,NULL,,MENU_GROUP,1
Harbour,Berths,,NULL,,Form,1
Harbour,Paperwork,,NULL,,Menu Group,3
Paperwork,Moor,,NULL,,FORM,1
Paperwork,Figures,,NULL,,FORM,2
NULL,Tides,,North,https://example.com/tides,EXTERNAL_LINK,3
NULL,Queue,,NULL,jobs?tab=actions,Internal Link,2
NULL,Vacant,,NULL,,MENU_GROUP,4
Vacant,Formless,,NULL,,FORM,1
`;
  expect(outcomes(await admin.load('DynamicMenu', file))).toEqual({ created: 10 });
  expect(outcomes(await admin.load('DynamicMenu', file))).toEqual({ unchanged: 10 });
});

test('each user gets the menus that lead them somewhere, in order', async () => {
  await admin.mustLoad(
    'DynamicForm',
    `name,type,objectType.shortName,menu.label,enableRoles
boats,LIST,Boat,Boats,
berths,LIST,Berth,Berths,
moor,WIZARD,,Moor,ROLE_SKIPPER
figures,DASHBOARD,,Figures,ROLE_ADMIN`,
  );
  const all = await menusOf(admin);
  expect(outline(all)).toEqual([
    ['Harbour', ['Berths', 'Boats', ['Paperwork', ['Moor', 'Figures']]]],
    'Queue',
    'Tides',
  ]);
  expect(outline(await menusOf(skipper))).toEqual([['Harbour', ['Boats', ['Paperwork', ['Moor']]]], 'Queue', 'Tides']);
  expect(outline(await menusOf(guest))).toEqual(['Queue']);

  const { boats, moor, figures } = await admin.by('DynamicForm', 'name');
  const [harbour, queue, tides] = all;
  expect(harbour).toMatchObject({ name: 'Harbour', type: 'MENU_GROUP', icon: 'HomeOutlined', link: null });
  expect(harbour.children[1]).toMatchObject({ type: 'FORM', link: `/forms/${boats.id}`, form: { model: 'Boat' } });
  expect(harbour.children[2].children.map(({ link }) => link)).toEqual([
    `/wizard/${moor.id}`,
    `/dashboards/${figures.id}`,
  ]);
  expect([queue.link, tides.link]).toEqual(['/jobs?tab=actions', 'https://example.com/tides']);
});

test("a group's roles hide all that is below it", async () => {
  await admin.mustLoad('DynamicMenu', 'label(*),enableRoles\nHarbour,ROLE_GUEST\nQueue,ROLE_SKIPPER');
  expect(outline(await menusOf(skipper))).toEqual(['Queue', 'Tides']);
  expect(await menusOf(guest)).toEqual([]);
});

test('a name is enough, and stays when the label changes', async () => {
  const menu = await admin.create('DynamicMenu', { name: 'Help', link: 'https://example.com' });
  expect(menu).toMatchObject({ label: 'Help', type: 'EXTERNAL_LINK' });
  await admin.mustLoad('DynamicMenu', 'name(*),label\nHelp,Support');
  expect(await admin.get(`/api/records/DynamicMenu/${menu.id}`)).toMatchObject({ name: 'Help', label: 'Support' });
  expect(await refusal({ icon: 'HomeOutlined' })).toMatchObject([{ column: 'label', code: 'required' }]);
});

test('a circle of parents is refused', async () => {
  const job = await admin.load('DynamicMenu', 'label(*),parent.label\nHarbour,Moor\nVacant,Vacant');
  expect(outcomes(job)).toEqual({ failed: 2 });
  expect((await admin.rows(job, 'failed'))[0].problems).toMatchObject([{ code: 'parent_cycle' }]);
});

test.each([
  'javascript:alert(1)',
  ' JavaScript:alert(1)',
  'java\tscript:alert(1)',
  'data:text/html,x',
  '//example.com',
])('the link %j is refused', async (link) => {
  for (const type of ['INTERNAL_LINK', 'EXTERNAL_LINK'])
    expect(await refusal({ label: 'Bad', type, link })).toMatchObject([{ column: 'link', code: 'invalid_link' }]);
});

test('a link to a list is for those who may read it', async () => {
  await admin.create('DynamicMenu', { label: 'All boats', link: '/records/Boat?sort=name' });
  expect(outline(await menusOf(skipper))).toContain('All boats');
  expect(outline(await menusOf(guest))).not.toContain('All boats');
});

test('a role that does not exist is saved with a warning, once, and leaves no exec record', async () => {
  const menu = await admin.create('DynamicMenu', {
    label: 'Bridge',
    enableRoles: 'ROLE_SKIPER, USER, DEVELOPER, GUEST',
  });
  expect(menu['@fieldWarnings']).toEqual([
    { column: 'enableRoles', code: 'unknown_role', message: expect.stringContaining('Did you mean "ROLE_SKIPPER"?') },
  ]);
  const relabelled = await admin.call('PATCH', `/api/records/DynamicMenu/${menu.id}`, { label: 'Helm' });
  expect(relabelled['@warnings']).toBeUndefined();
  const job = await admin.mustLoad('DynamicForm', 'name,enableRoles\nLog,SKIPPER\nChart,PILOT\n');
  expect(await admin.rows(job, 'warning')).toMatchObject([{ row: 2, problems: [{ code: 'unknown_role' }] }]);
  expect(await admin.count('DynamicObjectHookExecRecord')).toBe(0);
});
