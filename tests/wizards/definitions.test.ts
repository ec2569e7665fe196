import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addWizard, back, cancel, read, refusal, start, submit, tryStart, trySubmit, walk } from './wizards.ts';

const admin = await newTenant();
const remove = (model, { id }) => admin.call('DELETE', `/api/records/${model}/${id}`);
const change = (model, { id }, values) => admin.call('PATCH', `/api/records/${model}/${id}`, values);

test('wizards load from CSV, also with steps of the same name, and a deleted one takes its parts along', async () => {
  const forms = `name(*),objectType.shortName(*),organization.name(*),type(*),importEnable,extInfo
Hire,User,NULL,Wizard,N,"{""direction"":""vertical""}"\nRetire,User,NULL,WIZARD,N,\nPeople,User,NULL,Table list,Y,\n`;
  await admin.mustLoad('DynamicForm', forms);
  expect(outcomes(await admin.load('DynamicForm', forms))).toEqual({ unchanged: 3 });
  const steps = 'form.name(*),name(*),displaySequence\nHire,Confirm,2\nHire,Person,1\nRetire,Confirm,1\n';
  await admin.mustLoad('DynamicFormWizardStep', steps);
  await admin.mustLoad('DynamicFieldDefinition', 'name(*),fieldType\nwho,STRING\nsure,BOOLEAN\n');
  await admin.mustLoad('DynamicFieldInstance', 'dynamicField.name(*),wizardStep.name(*)\nwho,Person\n');
  await admin.mustLoad('DynamicFieldInstance', 'dynamicField.name,wizardStep.qualifiedName\nsure,Retire/Confirm\n');

  expect((await admin.get('/api/wizards')).items).toMatchObject([
    { name: 'Hire', label: 'Hire', direction: 'vertical', steps: [{ name: 'Person' }, { name: 'Confirm' }] },
    { name: 'Retire', direction: 'horizontal' },
  ]);
  expect((await start(admin, { name: 'Hire' })).step).toMatchObject({ name: 'Person', fields: [{ key: 'df_who' }] });
  expect((await start(admin, { name: 'Retire' })).step.fields).toMatchObject([{ key: 'df_sure' }]);
  expect(refusal(await tryStart(admin, { name: 'People' }))).toEqual([404, 'wizard_not_found']);

  await remove('DynamicForm', (await admin.by('DynamicForm', 'name')).Hire);
  expect(await admin.records('DynamicFormWizardStep')).toMatchObject([{ qualifiedName: 'Retire/Confirm' }]);
  expect(await admin.records('DynamicFieldInstance')).toMatchObject([{ label: 'sure', type: 'WIZARD_STEP_FIELD' }]);
});

test.for([{ direction: 'diagonal' }, { idleSeconds: 0 }])('a form with the extInfo %j is refused', async (extInfo) => {
  const { status, body } = await admin.request('POST', '/api/records/DynamicForm', { name: 'Odd', extInfo });
  expect([status, body.detail]).toEqual([422, expect.stringContaining(Object.keys(extInfo)[0])]);
});

test('a wizard without steps cannot be started', async () => {
  expect(refusal(await tryStart(admin, await addWizard(admin, {})))).toEqual([409, 'no_steps']);
});

test('roles and organization decide who may start one, and are checked again at each step', async () => {
  const north = await admin.create('Organization', { name: 'North', parent: admin.tenant.rootOrganization });
  const clerk = await admin.newUser('clerk');
  const wizard = await addWizard(admin, { One: {}, Two: {} }, { enableRoles: 'ROLE_CLERK' });
  const offered = async () => (await clerk.get('/api/wizards')).items.some(({ id }) => id === wizard.id);
  const run = await walk(clerk, wizard, {});
  expect(await offered()).toBe(true);
  for (const settings of [{ enableRoles: 'ROLE_BOSS' }, { enableRoles: null, organization: north }]) {
    await change('DynamicForm', wizard, settings);
    expect(await offered()).toBe(false);
    expect(refusal(await tryStart(clerk, wizard))).toEqual([403, 'forbidden']);
    expect(refusal(await trySubmit(clerk, run, {}))).toEqual([403, 'forbidden']);
  }
  expect((await cancel(clerk, run)).status).toBe('CANCELLED');
});

test('a run says what is wrong when its field, its step or its wizard changes under it', async () => {
  const wizard = await addWizard(admin, {
    One: { fields: { size: 'STRING' } },
    Two: { code: 'return {}' },
    Three: {},
  });
  let run = await walk(admin, wizard, { size: 'large' });
  await change('DynamicFieldDefinition', wizard.steps.One.fields.size.dynamicField, { fieldType: 'INTEGER' });
  run = await submit(admin, run, {});
  expect(run).toMatchObject({ step: { name: 'Two' }, message: expect.stringContaining('size no longer fits') });

  await remove('DynamicFormWizardStep', wizard.steps.Two);
  expect((await read(admin, run)).message).toContain('"Two" was removed');
  expect(refusal(await trySubmit(admin, run, {}))).toEqual([409, 'wizard_changed']);
  run = await submit(admin, await back(admin, run), { size: 3 });
  expect(run).toMatchObject({ step: { name: 'Three' }, message: null });

  await remove('DynamicForm', wizard);
  expect(await read(admin, run)).toMatchObject({ steps: [], message: expect.stringContaining('no longer exists') });
  expect(refusal(await trySubmit(admin, run, {}))).toEqual([409, 'wizard_changed']);
  expect((await cancel(admin, run)).status).toBe('CANCELLED');
});
