import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { documentSql, wordsSql } from '../../core/filters/full-text.ts';
import { addHook } from '../hooks/hooks.ts';
import { newTenant } from '../support/tenant.ts';
import { addForms, refusalOf, WORKS } from './forms.ts';

const admin = await newTenant(WORKS);
const branch = await admin.create('Organization', { name: 'Branch', parent: admin.tenant.rootOrganization });
const reader = await admin.newUser('reader', { Project: ['GET'], Task: ['GET'] }, { organization: branch });
await admin.mustLoad('Team', 'name,city,parent.name\nWorks,Leeds,\nMasons,York,Works\n');
await admin.mustLoad(
  'Project',
  `name,team.name,status,brief
Weir,Masons,OPEN,"Repair the <old> wall, where water's running over the wall"
Wall,Works,DONE,A wall of brick by the wall of stone near the wall
Wheel,,OPEN,New paddles. Code 4711`,
);
await admin.mustLoad('Task', 'title,project.name,hours\nDrain,Weir,3\nPoint,Weir,4\n');
await addForms(admin, {
  Northern: {
    type: 'LIST',
    model: 'Project',
    extInfo: { conditions: { a: { columnKey: 'team.city', matchMode: '=', value: 'York' } } },
  },
  Everyone: {
    type: 'LIST',
    model: 'Project',
    exportEnable: false,
    fields: [
      { name: 'name', label: 'Unseen', extInfo: { meta: { title: 'Job' } } },
      { name: 'above', value: 'object.team.parent.city' },
      { name: 'work', displayType: 'INTEGER', value: 'object.tasks.reduce((sum, task) => sum + task.hours, 0);' },
      {
        name: 'odd',
        value: "if (object.name === 'Wall') await application.records.delete('Project', object.id); return 1",
      },
    ],
  },
  Local: { type: 'LIST', model: 'Project', 'organization>name': 'Branch', fields: ['brief'] },
  Theirs: { type: 'CREATE', model: 'Project', enableRoles: 'ROLE_READER', fields: ['name'] },
  Usual: { type: 'UPDATE', model: 'Project' },
  Finished: { type: 'UPDATE', model: 'Project', extInfo: { conditions: { status: 'DONE' } } },
  Stemmed: {
    type: 'FULL_TEXT_SEARCH_LIST',
    model: 'Project',
    extInfo: { searchLanguage: 'english' },
    fields: ['brief'],
  },
  Teams: {
    type: 'MASTER_DETAIL_LIST',
    model: 'Team',
    extInfo: { detailFormType: 'Update' },
    fields: ['name', 'children'],
  },
  Dateless: { type: 'GANTT', model: 'Team' },
});
const projects = await admin.by('Project', 'name');
const search = async (client, request) => (await client.post('/api/records/Project/search', request)).items;
const names = async (...given) => (await search(...given)).map(({ name }) => name);

test("hidden conditions hold for lists, records and exports, may go beyond the viewer's rights, and are not told", async () => {
  expect(await names(reader, { form: 'Northern' })).toEqual(['Weir']);
  expect(await names(reader, { form: 'Northern', conditions: { a: { columnKey: 'status', value: 'DONE' } } })).toEqual(
    [],
  );
  expect(await search(reader, { form: ['Everyone', 'Northern'] })).toMatchObject([{ name: 'Weir', work: 7 }]);
  expect((await reader.get('/api/records/Project?form=Northern')).total).toBe(1);
  expect((await reader.request('GET', `/api/records/Project/${projects.Wall.id}?form=Northern`)).status).toBe(404);
  expect((await admin.get('/api/records/Project/export?form=Northern&fields=name')).match(/W\w+/g)).toEqual(['Weir']);
  expect(refusalOf(await admin.request('GET', '/api/records/Project/export?form=Everyone'))).toEqual([
    422,
    'wrong_form',
  ]);
  expect(JSON.stringify(await reader.get('/api/forms/Northern'))).not.toContain('York');
});

test("transient fields follow references with the viewer's rights, and one that fails spoils only its own value", async () => {
  const [weir, wall, wheel] = await search(admin, { form: 'Everyone' });
  expect([weir, wheel]).toMatchObject([
    { above: 'Leeds', work: 7, odd: 1 },
    { above: null, work: 0 },
  ]);
  expect([weir['@problems'], wheel['@problems']]).toEqual([undefined, undefined]);
  expect(wall).toMatchObject({
    odd: null,
    '@problems': [{ column: 'odd', message: expect.stringContaining('cannot write') }],
  });
  const seen = await reader.get(`/api/records/Project/${weir.id}?form=Everyone`);
  expect([seen.above, seen.work]).toEqual([null, 7]);
});

test("the usual form is the nearest organization's that is meant for the user and fits the record, or else the default", async () => {
  const usual = async (client, query) => (await client.get(`/api/models/Project/form?type=${query}`)).name;
  expect([await usual(admin, 'LIST'), await usual(reader, 'LIST')]).toEqual(['Everyone', 'Local']);
  expect([
    await usual(admin, 'CREATE'),
    await usual(reader, 'CREATE'),
    await usual(reader, 'CREATE&with=team'),
  ]).toEqual(['', 'Theirs', '']);
  const forRecord = ({ id }) => usual(admin, `CARD_LIST,UPDATE&objectId=${id}`);
  expect([await forRecord(projects.Wall), await forRecord(projects.Weir)]).toEqual(['Finished', 'Usual']);
  expect((await admin.get('/api/models/Task/form?type=LIST')).fields.map(({ name }) => name)).toEqual(
    Object.keys(WORKS.Task),
  );
  expect((await admin.get('/api/forms/Everyone')).fields.slice(0, 3)).toMatchObject([
    { label: 'Job' },
    { transient: true },
    { type: 'LONG' },
  ]);
  expect(await admin.get('/api/forms/Teams')).toMatchObject({
    tree: { parentField: 'parent' },
    extInfo: { detailFormType: 'UPDATE' },
  });
  expect((await reader.get('/api/forms?type=MASTER_DETAIL_LIST')).total).toBe(0);
  expect((await reader.request('GET', '/api/forms/Teams')).status).toBe(404);
  expect((await admin.request('GET', '/api/forms/Dateless')).body.detail).toContain('needs two date fields');
});

test('a search for words ranks, takes phrases, exclusions and begun words, and marks what matched', async () => {
  const found = (text, form) => names(reader, { text, form });
  expect(await found('wall')).toEqual(['Wall', 'Weir']);
  expect(await found('wall -brick')).toEqual(['Weir']);
  expect(await found('"wall of stone" or padd')).toEqual(['Wall', 'Wheel']);
  expect([await found('runs'), await found('runs', 'Stemmed'), await found('wheel', 'Stemmed')]).toEqual([
    [],
    ['Weir'],
    [],
  ]);
  for (const text of ["'", '\\', "a':* & !(", 'the']) expect(await found(text, 'Stemmed')).toEqual([]);
  const [{ '@matches': matches }] = await search(reader, { text: 'old' });
  expect(matches).toEqual({ brief: ['Repair the <', 'old', "> wall, where water's running over the wall"] });
  await addHook(admin, 'Project', 'RENDER', "object.brief = object.brief?.replace(/\\d/g, '*')");
  expect((await search(reader, { text: 'code' }))[0]['@matches'].brief.join('')).toBe('New paddles. Code ****');
});

test('the parts of a code are words, a masked field is not searched, and the index of the manual is used', async () => {
  await addForms(admin, {
    Masked: { type: 'LIST', model: 'Task', fields: ['title', { name: 'trade', displayType: 'Password' }] },
  });
  await admin.create('Task', { title: 'Order SO-1006 of a/b', trade: 'hunter' });
  const matchesOf = async (text) =>
    (await admin.post('/api/records/Task/search', { text, form: 'Masked' })).items.map((task) => task['@matches']);
  expect(await matchesOf('1006')).toEqual([{ title: ['Order SO-', '1006', ' of a/b'] }]);
  expect(await matchesOf('so-100')).toHaveLength(1);
  for (const text of ['hunter', 'order -so-1006']) expect(await matchesOf(text)).toEqual([]);

  const recipe = /create index on .*;/.exec(readFileSync(new URL('../../docs/forms.md', import.meta.url), 'utf8'))[0];
  const index = recipe.replace('Product', 'Task').replace('name', 'title').replace('sku', 'trade');
  const search = { language: 'english', fields: ['title', 'trade'].map((name) => ({ name, type: 'STRING' })) };
  const query = `select from "Task" t where ${documentSql(search, 't')} @@ ${wordsSql(search, `'order'`)}`;
  const plan = await admin.sql(`${index} set local enable_seqscan = off; explain ${query}`);
  expect(JSON.stringify(plan)).toContain('Task_to_tsvector_idx');
});

test('a mistake in a form or a field is refused by name', async () => {
  const { Everyone: form, Usual: other } = await admin.by('DynamicForm', 'name');
  const group = await admin.create('DynamicFormGroup', { name: 'elsewhere', form: other });
  const saying = async (model, values) => (await admin.request('POST', `/api/records/${model}`, values)).body.detail;
  const ofForm = (extInfo) => saying('DynamicForm', { name: 'Bad', objectType: form.objectType, extInfo });
  const ofField = (values) => saying('DynamicFormField', { form, fieldName: 'brief', ...values });
  const transient = { fieldType: 'Transient field', fieldName: 'new' };
  expect(await ofForm({ conditions: { staus: 'OPEN' } })).toContain('Did you mean "status"?');
  expect(await ofForm({ condition: {} })).toContain('Did you mean "conditions"?');
  expect(await ofForm({ gantt: { viewDuration: '5 days' } })).toContain('such as P5D');
  expect(await ofForm({ detailField: 'task' })).toContain('Did you mean "tasks"?');
  expect(await ofField({ extInfo: { currency: 'EURO' } })).toContain('such as EUR');
  expect(await ofField({ fieldName: 'breif' })).toContain('Did you mean "brief"?');
  expect(await ofField({ group })).toContain('another form');
  expect(await ofField({ extInfo: { maxCount: 0 } })).toContain('extInfo.maxCount');
  expect(await ofField({ transientExpression: '1' })).toContain('Only a TRANSIENT_FIELD');
  expect(await ofField(transient)).toContain('needs its transientExpression');
  expect(await ofField({ ...transient, transientExpression: '1 +' })).toContain('syntax error');
  expect(await ofField({ ...transient, fieldName: 'brief', transientExpression: '1' })).toContain('another name');
});

test('an administrator is told of settings that name no field when the form opens', async () => {
  const columns = (...keys) => keys.map((key) => ({ key }));
  const gantt = {
    rowListDisplayColumns: columns('name', 'size', 'budgte'),
    tooltipDisplayColumns: columns('hours', 'pay', 'budget'),
    taskGroupColumnKey: 'trades',
  };
  const fields = [
    { name: 'size', value: '1' },
    { name: 'brief', extInfo: { summayField: 'gist' } },
  ];
  await addForms(admin, {
    Slips: { type: 'GANTT', model: 'Project', extInfo: { gantt }, fields },
    Tip: { type: 'GANTT_TOOLTIP', model: 'Task', fields: [{ name: 'pay', value: '1' }] },
  });
  expect((await admin.get('/api/forms/Slips')).warnings).toEqual(
    [
      /rowListDisplayColumns names "budgte".*Did you mean "budget"/,
      /tooltipDisplayColumns names "budget", which is no field of Task/,
      /taskGroupColumnKey names "trades".*Did you mean "trade"/,
      /summaryField of Brief names "gist"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect((await reader.get('/api/forms/Slips')).warnings).toEqual([]);
});

test('a form shows as read-only what a rule would not let a person change', async () => {
  await admin.mustLoad(
    'ValidationRule',
    'domainClass.shortName,fieldName,rule\nTask,title,SystemGenerated\nTask,hours,ReadOnlyAfterImport\n',
  );
  const locked = async (query) =>
    (await admin.get(`/api/models/Task/form?${query}`)).fields.flatMap(({ name, editable }) => (editable ? [] : name));
  expect(await locked('type=CREATE')).toEqual(['title']);
  expect(await locked('type=UPDATE&objectId=1')).toEqual(['title', 'hours']);
});

test('a field takes the other names of its widget, and warns of an unknown one', async () => {
  const dynamicField = await admin.create('DynamicFieldDefinition', { name: 'scan', fieldType: 'FILE' });
  const objectType = (await admin.by('DomainClass', 'shortName')).Team;
  const instance = await admin.create('DynamicFieldInstance', {
    dynamicField,
    objectType,
    displayComponentType: 'Documnet',
  });
  expect(instance['@warnings']).toEqual([expect.stringContaining('Did you mean "DOCUMENT"?')]);
  for (const displayComponentType of ['file', 'tech_muyan_storage_StorageFieldValue']) {
    const saved = await admin.call('PATCH', `/api/records/DynamicFieldInstance/${instance.id}`, {
      displayComponentType,
    });
    expect(saved['@warnings']).toBeUndefined();
  }
});

test('forms follow a renamed field, show nothing when their conditions break, and take their parts with them', async () => {
  const { brief, city } = await admin.by('DomainClassField', 'name');
  await admin.call('PATCH', `/api/records/DomainClassField/${brief.id}`, { name: 'outline' });
  await admin.call('PATCH', `/api/records/DomainClassField/${city.id}`, { name: 'town' });
  const local = await reader.get('/api/forms/Local');
  expect(local.fields).toMatchObject([{ name: 'outline' }]);
  expect(refusalOf(await reader.request('GET', '/api/records/Project?form=Northern'))).toEqual([422, 'invalid_form']);
  const before = await admin.count('DynamicFormField');
  await admin.call('DELETE', `/api/records/DynamicForm/${local.id}`);
  expect(await admin.count('DynamicFormField')).toBe(before - 1);
});

test('files with the columns, comments and spare commas of existing packages load, and load again unchanged', async () => {
  await admin.create('DynamicMenu', { name: 'Staff', type: 'FORM' });
  const files = {
    DynamicForm: `name(*),description,objectType.shortName(*),organization.name(*),type(*),menu.label,importEnable,exportEnable,extInfo
; People
Staff,,User,NULL,LIST,Staff,Y,Y,
Hire,,User,NULL,CREATE,NULL,Y,Y,`,
    DynamicFormGroup: `displaySequence,name(*),label,icon,enableRoles,enableLogic.name,form.name,helpText
1,c_user_login,Login,KeyOutlined,"ROLE_ADMIN,ROLE_DEVELOPER",,Hire,How they get in`,
    DynamicFormField: `organization.name(*),form.name(*),fieldName(*),displaySequence,label,helpText,fieldType,nullable,group.name,extInfo
;; The list
NULL,Staff,groups,1,Teams,,STATIC_FIELD,,,,
NULL,Hire,password,1,Secret,,STATIC_FIELD,Y,c_user_login,`,
  };
  for (const outcome of ['created', 'unchanged']) {
    for (const [model, file] of Object.entries(files)) {
      const { counts } = await admin.mustLoad(model, file);
      expect(counts[outcome]).toBe(counts.total);
    }
  }
  expect((await admin.get('/api/forms/Hire')).fields).toMatchObject([
    { label: 'Secret', secret: true, group: 'c_user_login' },
  ]);
});
