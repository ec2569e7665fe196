import { describe, expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addDashboard } from './dashboards.ts';

const admin = await newTenant({
  Sale: { name: 'STRING', branch: { type: 'DOMAIN_OBJECT', to: 'Organization' }, $: { organizationField: 'branch' } },
  Wage: { name: 'STRING' },
});
const parent = admin.tenant.rootOrganization;
const north = await admin.create('Organization', { name: 'North', parent });
const south = await admin.create('Organization', { name: 'South', parent });
const clerk = await admin.newUser('clerk', { Sale: ['GET', 'POST'] }, { organization: north });
await admin.mustLoad('Sale', 'name,branch.name\na,North\nb,South\nc,South\n');

const main = await addDashboard(
  admin,
  { name: 'Main board', extInfo: '{"refreshInterval":30}' },
  {
    sales: { code: "return { value: await application.records.count('Sale') }", options: { position: { col: 8 } } },
    merged: {
      type: 'DATA_TABLE',
      displaySequence: -1,
      options: { config: { position: { col: 6 }, xField: 'year', legend: { position: 'top', title: 'Years' } } },
      code: 'return { legend: { position: "bottom" }, data: [widget.name, widget.form.name, userContext.username, new Date(0)] }',
    },
    fixed: { options: { position: { col: 24 }, config: { position: { col: 1 }, value: 7 } } },
    forClerks: { enable: "return { result: userContext.roles.includes('ROLE_CLERK') }", code: 'return { value: 1 }' },
    undecided: { enable: 'throw new Error("internal detail")', code: 'return { value: 1 }' },
    throws: { code: 'log(1);\nthrow new Error("internal detail")' },
    writes: { code: "await application.records.create('Sale', { name: 'x' }); return { value: 1 }" },
    wages: { code: "return { value: await application.records.count('Wage') }" },
    forgets: { code: 'return [1, 2]' },
    stops: { code: 'throw new CustomLogicInterruptException("The books are closed.")' },
  },
);
const bosses = await addDashboard(admin, { name: 'Bosses', enableRoles: 'ROLE_BOSS' }, { bonus: {} });
await admin.create('DynamicForm', { name: 'Southern', type: 'DASHBOARD', organization: south });
const wizard = await admin.create('DynamicForm', { name: 'Ask', type: 'WIZARD' });
const widgets = await admin.by('DynamicDashboardWidget', 'name');

const names = (items) => items.map(({ name }) => name);
const dataOf = (client, name, { id } = main) =>
  client.request('GET', `/api/dashboards/${id}/widgets/${widgets[name].id}`);
const propertiesOf = async (client, name) => (await dataOf(client, name)).body.properties;

describe('a dashboard', () => {
  test('is offered by role and organization', async () => {
    expect(names((await admin.get('/api/dashboards')).items)).toEqual(['Main board', 'Bosses', 'Southern']);
    expect(await clerk.get('/api/dashboards')).toEqual({
      items: [{ id: main.id, name: 'Main board', label: 'Main board', description: null, refreshInterval: 30 }],
      total: 1,
    });
    const asked = ['Main%20board', 'mainboard', main.id, 'Bosses', 'Southern', 'Ask'];
    const answers = await Promise.all(asked.map((name) => clerk.request('GET', `/api/dashboards/${name}`)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 403, 403, 404]);
  });

  test("gives no widget's data to those it is not for, whichever dashboard they name", async () => {
    expect((await dataOf(clerk, 'bonus', bosses)).status).toBe(403);
    expect((await dataOf(clerk, 'bonus', main)).status).toBe(404);
  });

  test('lists its widgets in order, with their widths and nothing of their logic', async () => {
    const listed = (await clerk.get(`/api/dashboards/${main.id}`)).widgets;
    expect(listed.slice(0, 4).map(({ name, col }) => [name, col])).toEqual([
      ['merged', 6],
      ['sales', 8],
      ['fixed', 24],
      ['forClerks', 12],
    ]);
    expect(listed[0]).toEqual({
      ...{ id: widgets.merged.id, name: 'merged', label: 'merged', description: null },
      ...{ type: 'DATATABLE', displaySequence: -1, col: 6 },
    });
  });

  test('takes its widgets with it when it is deleted', async () => {
    const { id } = await admin.create('DynamicForm', { name: 'Brief', type: 'DASHBOARD' });
    const widget = await admin.create('DynamicDashboardWidget', { name: 'brief', form: id, type: 'HTML' });
    expect(names((await clerk.get(`/api/dashboards/${id}`)).widgets)).toEqual(['brief']);
    await admin.call('DELETE', `/api/records/DynamicForm/${id}`);
    expect((await admin.request('GET', `/api/records/DynamicDashboardWidget/${widget.id}`)).status).toBe(404);
    expect((await clerk.request('GET', `/api/dashboards/${id}`)).status).toBe(404);
  });
});

describe('enable logic', () => {
  const listedFor = async (client) => names((await client.get(`/api/dashboards/${main.id}`)).widgets);

  test('hides a widget and its data', async () => {
    expect(await listedFor(admin)).not.toContain('forClerks');
    expect((await dataOf(admin, 'forClerks')).status).toBe(404);
    expect(await propertiesOf(clerk, 'forClerks')).toEqual({ value: 1 });
  });

  test('that is broken shows its widget only to those who can mend it', async () => {
    expect(await listedFor(clerk)).not.toContain('undecided');
    expect((await dataOf(clerk, 'undecided')).status).toBe(404);
    expect(await listedFor(admin)).toContain('undecided');
    expect((await dataOf(admin, 'undecided')).body.detail).toMatch(/"undecided enable" failed.*internal detail/);
  });
});

describe('core logic', () => {
  test("replaces the options' properties of the same name, and is not needed", async () => {
    expect(await propertiesOf(clerk, 'merged')).toEqual({
      xField: 'year',
      legend: { position: 'bottom' },
      data: ['merged', 'Main board', 'clerk', '1970-01-01T00:00:00.000Z'],
    });
    expect(await propertiesOf(clerk, 'fixed')).toEqual({ value: 7 });
  });

  test("reads with the viewer's rights", async () => {
    expect(await propertiesOf(admin, 'sales')).toEqual({ value: 3 });
    expect(await propertiesOf(clerk, 'sales')).toEqual({ value: 1 });
    expect(await propertiesOf(admin, 'wages')).toEqual({ value: 0 });
    expect((await dataOf(clerk, 'wages')).body.code).toBe('widget_failed');
  });

  test.each([
    ['throws', /"throws core" failed at line 2.*internal detail/],
    ['writes', /cannot write/],
    ['forgets', /must return an object/],
  ])('that %s fails its widget, and only administrators hear why', async (name, reason) => {
    const failed = (detail) => ({ status: 422, body: { code: 'widget_failed', detail } });
    expect(await dataOf(admin, name)).toMatchObject(failed(expect.stringMatching(reason)));
    expect(await dataOf(clerk, name)).toMatchObject(
      failed('This widget could not be worked out. An administrator can find out why.'),
    );
    expect(await admin.count('Sale')).toBe(3);
  });

  test('can stop with a message for any viewer', async () => {
    expect((await dataOf(clerk, 'stops')).body).toMatchObject({ status: 422, detail: 'The books are closed.' });
  });
});

describe('a save is refused', () => {
  const problemsOf = async (model, values) =>
    (await admin.request('POST', `/api/records/${model}`, { name: 'bad', ...values })).body.problems;

  test.each([
    [{ options: '{"position":{"col":25}}' }, 'options', /position\.col: .* from 1 to 24/],
    [{ options: '{"position":{"col":1.5}}' }, 'options', /from 1 to 24/],
    [{ options: '{"config":{"position":{"col":0}}}' }, 'options', /config\.position\.col: .* from 1 to 24/],
    [{ options: '{"position":8}' }, 'options', /position: Expected an object/],
    [{ options: '{"config":[]}' }, 'options', /config: Expected an object/],
    [{ options: '[]' }, 'options', /Expected an object/],
    [{ options: "{'position': 8}" }, 'options', /JSON/],
    [{ type: 'RADAR' }, 'type', /RADAR/],
    [{ form: wizard.id }, 'form', /type DASHBOARD/],
  ])('for a widget with %j', async (values, column, message) => {
    expect(await problemsOf('DynamicDashboardWidget', { form: main.id, type: 'HTML', ...values })).toMatchObject([
      { column, message: expect.stringMatching(message) },
    ]);
  });

  test.each([
    ['{"refreshInterval":-1}', /refreshInterval: Expected whole seconds/],
    ['{"refreshInterval":"1m"}', /refreshInterval: Expected whole seconds/],
    ['{"refreshInterval":300000}', /up to 86400/],
    ['{"refreshIntervall":5}', /Did you mean "refreshInterval"/],
  ])('for a dashboard with %s', async (extInfo, message) => {
    expect(await problemsOf('DynamicForm', { type: 'DASHBOARD', extInfo })).toContainEqual(
      expect.objectContaining({ column: 'extInfo', message: expect.stringMatching(message) }),
    );
  });

  test('to all but administrators', async () => {
    const widget = { name: 'mine', form: main.id, type: 'HTML' };
    expect((await clerk.request('POST', '/api/records/DynamicDashboardWidget', widget)).status).toBe(403);
  });
});
