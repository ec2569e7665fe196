import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addForms, refusalOf, WORKS } from './forms.ts';

const admin = await newTenant(WORKS);
const ALL = ['GET', 'POST', 'PUT', 'DELETE'];
const planner = await admin.newUser('planner', { Project: ALL, Task: ALL, Team: ['GET'] });
await admin.create('DynamicLogic', {
  name: 'Lock when done',
  code: `if (formType !== 'UPDATE' || objectId !== object.id || objectType.shortName !== 'Project') throw new Error('odd');
    if (object.name === 'Broken') throw new Error('a private detail');
    return { result: object.status === 'DONE' && group.name === 'plan' ? 'readonly' : 'editable' };`,
});
const subTable = (name, settings, more) => ({
  name,
  displayType: 'Sub table',
  extInfo: { subTable: settings, ...more },
});
await addForms(admin, {
  Start: {
    type: 'CREATE',
    model: 'Project',
    fields: [
      'name',
      { name: 'brief', nullable: false },
      { name: 'status', extInfo: { meta: { editable: false } } },
      subTable('tasks', {}),
    ],
  },
  Change: {
    type: 'UPDATE',
    model: 'Project',
    groups: [
      { name: 'money', enableRoles: 'ROLE_ADMIN' },
      { name: 'plan', label: 'Plan', logic: 'Lock when done' },
    ],
    fields: [
      { name: 'name', extInfo: { meta: { updatable: false } } },
      'status',
      { name: 'budget', group: 'money', nullable: false },
      { name: 'brief', group: 'plan' },
      { ...subTable('tasks', { searchModal: true }), group: 'plan' },
      subTable('helpers', { creatable: false, updatable: false, searchModal: true }),
      { name: 'plans', extInfo: { accept: '.pdf, image/*', maxSizeMB: 0.001, maxCount: 2, totalMaxSizeMB: 0.0015 } },
      { name: 'shout', value: 'object.name.toUpperCase()' },
    ],
  },
  Careful: {
    type: 'UPDATE',
    model: 'Project',
    extInfo: { conditions: { status: 'OPEN' } },
    fields: [subTable('tasks', { deletable: false })],
  },
  Inline: { type: 'INLINE_EDITABLE_DISPLAY', model: 'Project', fields: ['name', { name: 'brief', nullable: false }] },
  Rows: { type: 'SUB_TABLE_LIST', model: 'Task', fields: ['title', { name: 'hours', nullable: false }] },
  Short: { type: 'LIST', model: 'Task', extInfo: { conditions: { hours: 1 } }, fields: ['title', 'hours'] },
  Narrow: {
    type: 'UPDATE',
    model: 'Project',
    fields: [subTable('tasks', {}, { displayForm: 'Short' }), { name: 'brief', displayType: 'Static field' }],
  },
  Looking: { type: 'INLINE_DISPLAY', model: 'Project' },
  Closed: { type: 'UPDATE', model: 'Project', enableRoles: 'ROLE_ADMIN' },
  Moving: { type: 'GANTT', model: 'Project', extInfo: { gantt: { taskUpdatable: true } } },
  Fixed: { type: 'GANTT', model: 'Task' },
});

const create = (body) => planner.request('POST', '/api/records/Project?form=Start', body);
const change = ({ id }, body, form = 'Change', model = 'Project') =>
  planner.request('PATCH', `/api/records/${model}/${id}?form=${form}`, body);
const tasksOf = async ({ id }) =>
  (await admin.post('/api/records/Task/search', { conditions: { project: id } })).items.map(({ title, hours }) => [
    title,
    hours,
  ]);

test("a new record hears at once of what its form hides, locks and requires, and of the model's own rules", async () => {
  expect(refusalOf(await create({ budget: 5, status: 'DONE', brief: ' ' }))).toEqual([
    422,
    { budget: 'hidden_field', status: 'not_editable', brief: 'required', name: 'required' },
  ]);
  expect((await create({ name: 'Mill', brief: 'Soon', status: 'OPEN', budget: null })).body).toMatchObject({
    name: 'Mill',
  });
  expect((await planner.create('Project', { name: 'Formless', budget: 5 })).budget).toBe('5.00');
});

test('groups hide by role and lock by logic, and a record that was read can be sent back', async () => {
  const project = await admin.create('Project', { name: 'Weir', brief: 'Stone' });
  expect(refusalOf(await change(project, { budget: 1, name: 'Dam' }))).toEqual([
    422,
    { budget: 'hidden_field', name: 'not_editable' },
  ]);
  expect(
    refusalOf(await admin.request('PATCH', `/api/records/Project/${project.id}?form=Change`, { brief: 'Oak' })),
  ).toEqual([422, { budget: 'required' }]);
  const read = await planner.get(`/api/records/Project/${project.id}?form=Change`);
  expect((await change(project, { ...read, brief: 'Oak', status: 'DONE' })).body).toMatchObject({
    brief: 'Oak',
    version: 1,
  });
  expect(refusalOf(await change(project, { brief: 'Elm', status: 'OPEN' }))).toEqual([422, { brief: 'not_editable' }]);
  expect(refusalOf(await change(project, { tasks: { rows: [{ title: 'Late', hours: 1 }] } }))).toEqual([
    422,
    { tasks: 'not_editable' },
  ]);
  expect(refusalOf(await change(project, { status: 'OPEN', version: 0 }))).toEqual([409, 'stale_version']);
  const form = await planner.get(`/api/forms/Change?objectId=${project.id}`);
  expect(form.groups).toMatchObject([{ name: 'plan', mode: 'readonly' }]);
  expect(form.fields.filter(({ editable }) => editable).map(({ name }) => name)).toEqual([
    'status',
    'helpers',
    'plans',
  ]);
});

test('a group whose logic fails is hidden, and only an administrator hears why', async () => {
  const project = await admin.create('Project', { name: 'Broken' });
  const warningsOf = async (client) => (await client.get(`/api/forms/Change?objectId=${project.id}`)).warnings;
  expect(await warningsOf(planner)).toEqual([
    'The group "Plan" is hidden, because its logic failed. Ask an administrator.',
  ]);
  expect((await warningsOf(admin))[0]).toContain('a private detail');
  expect(refusalOf(await change(project, { brief: 'x' }))).toEqual([422, { brief: 'hidden_field' }]);
});

test('a save needs a form of its model that can save, is for the user, and shows the record', async () => {
  const project = await admin.create('Project', { name: 'Race', status: 'DONE' });
  const answers = await Promise.all(
    ['Looking', 'Start', 'Rows', 'Closed', 'Nope', 'Careful'].map((form) => change(project, { brief: 'x' }, form)),
  );
  expect(answers.map(({ body }) => body.code)).toEqual([
    'wrong_form',
    'wrong_form',
    'wrong_form',
    'forbidden',
    'form_not_found',
    'record_not_found',
  ]);
  expect((await change(project, { name: 'Leat' }, 'Inline')).status).toBe(200);
  expect(refusalOf(await change(project, { brief: null }, 'Inline'))).toEqual([422, { brief: 'required' }]);
  expect((await change(project, { budget: 3 }, 0)).body.budget).toBe('3.00');
});

test("a sub-table's rows are saved with their owner, all or nothing, under their own form", async () => {
  const refused = await create({
    name: 'Never',
    brief: 'x',
    tasks: { rows: [{ title: 'Fine', hours: 1 }, { title: 'Vague' }, { title: 'Sly', hours: 1, trade: 'x' }] },
  });
  expect(refused.body.problems.map(({ message }) => message)).toEqual([
    'Row 2: Hours is required.',
    'Row 3: Trade is not on this form.',
  ]);
  expect([(await admin.by('Project', 'name')).Never, (await admin.by('Task', 'title')).Fine]).toEqual([
    undefined,
    undefined,
  ]);

  const { body: project } = await create({
    name: 'Wheel',
    brief: 'x',
    tasks: { rows: ['Cut', 'Plane', 'Paint'].map((title) => ({ title, hours: 1 })) },
  });
  const [cut, plane] = project.tasks;
  const loose = await admin.create('Task', { title: 'Loose', hours: 9 });
  const rows = [
    { id: cut.id, version: 0, hours: 2 },
    { id: plane.id, '@delete': true },
    { id: loose.id, '@attach': true },
    { title: 'Oil', hours: 3 },
  ];
  expect((await change(project, { tasks: { rows } })).body.tasks).toHaveLength(4);
  expect(await tasksOf(project)).toEqual([
    ['Cut', 2],
    ['Paint', 1],
    ['Loose', 9],
    ['Oil', 3],
  ]);

  const foreign = await admin.create('Task', { title: 'Foreign', hours: 1 });
  const codeFor = async (tasks, form) => refusalOf(await change(project, { tasks }, form))[1].tasks;
  expect(await codeFor({ rows: [{ id: cut.id, version: 0, hours: 5 }] })).toBe('stale_version');
  expect(await codeFor({ rows: [{ id: foreign.id, '@delete': true }] })).toBe('stale_version');
  expect(await codeFor({ rows: [{ id: cut.id, '@delete': true }] }, 'Careful')).toBe('not_editable');
  expect(await codeFor({ rows: [{ id: foreign.id, '@attach': true }] }, 'Careful')).toBe('not_editable');
  expect(await codeFor([], 'Careful')).toBe('not_editable');
  expect(await codeFor({ row: [] })).toBe('wrong_type');
  expect(await tasksOf(project)).toHaveLength(4);
});

test('a sub-table neither deletes nor adds a row that it would not show, and a static field stays', async () => {
  const project = await admin.create('Project', { name: 'Narrow' });
  const { id } = await admin.create('Task', { title: 'Long', hours: 8, project });
  const answerTo = async (body) => refusalOf(await change(project, body, 'Narrow'))[1];
  expect(await answerTo({ tasks: { rows: [{ id, '@delete': true }] } })).toEqual({ tasks: 'record_not_found' });
  expect(await answerTo({ tasks: { rows: [{ title: 'New', hours: 2 }] } })).toEqual({ tasks: 'outside_conditions' });
  expect(await answerTo({ brief: 'x' })).toEqual({ brief: 'not_editable' });
  expect(await tasksOf(project)).toEqual([['Long', 8]]);
});

test('a sub-table of a plain list links and unlinks, and deletes no record', async () => {
  const [kept, dropped] = await Promise.all(['Kept', 'Dropped'].map((name) => admin.create('Team', { name })));
  const project = await admin.create('Project', { name: 'Sluice', helpers: [dropped] });
  const rows = [
    { id: kept.id, '@attach': true },
    { id: dropped.id, '@delete': true },
  ];
  expect((await change(project, { helpers: { rows } })).body.helpers).toEqual([{ id: kept.id, label: 'Kept' }]);
  expect(await admin.count('Team')).toBe(2);
  for (const row of [{ name: 'New' }, { id: kept.id, name: 'Renamed' }])
    expect(refusalOf(await change(project, { helpers: { rows: [row] } }))).toEqual([422, { helpers: 'not_editable' }]);
});

test("files are held to the field's types, sizes and count", async () => {
  const project = await admin.create('Project', { name: 'Plans' });
  const attach = async (...files) => {
    const plans = await Promise.all(
      files.map(([name, size]) => planner.post(`/api/files?name=${name}`, Buffer.alloc(size))),
    );
    const { body } = await change(project, { plans: plans.map(({ id }) => id) });
    return body.detail ?? body.plans.length;
  };
  expect(await attach(['a.exe', 1])).toBe('Plans takes only .pdf, image/*, and not "a.exe".');
  expect(await attach(['a.pdf', 1100])).toContain('up to 0.001 MB');
  expect(await attach(['a.pdf', 1], ['b.pdf', 1], ['c.pdf', 1])).toContain('at most 2 files');
  expect(await attach(['a.pdf', 900], ['b.pdf', 900])).toContain('0.0015 MB in all');
  expect(await attach(['A.PDF', 900], ['b.png', 100])).toBe(2);
});

test("a Gantt form moves its tasks' dates and nothing else, if it is set to", async () => {
  const task = await admin.create('Task', { title: 'Dig', project: await admin.create('Project', { name: 'Pond' }) });
  expect((await change(task, { from: '2030-01-02' }, 'Moving', 'Task')).body.from).toBe('2030-01-02');
  expect(refusalOf(await change(task, { title: 'Fill' }, 'Moving', 'Task'))).toEqual([422, { title: 'hidden_field' }]);
  expect(refusalOf(await change(task, { from: '2030-01-03' }, 'Fixed', 'Task'))).toEqual([422, 'wrong_form']);
});
