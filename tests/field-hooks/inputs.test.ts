import { describe, expect, test } from 'vitest';
import { addAction, addLogic, run, start } from '../actions/actions.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addWizard, back, start as startWizard, submit, trySubmit } from '../wizards/wizards.ts';
import { addFieldHooks, faults, INPUT_HOOKS, PARCEL_INPUTS, PARCELS } from './field-hooks.ts';

const admin = await newTenant(PARCELS);
const stranger = await admin.newUser('stranger');
const action = await addAction(admin, 'return JSON.stringify(parameters)', {
  model: 'Parcel',
  parameters: {
    ...PARCEL_INPUTS,
    clerk: { type: 'STRING', editable: false },
    pin: { type: 'STRING', displayComponentType: 'PASSWORD' },
  },
});
await addFieldHooks(admin, undefined, [
  ...INPUT_HOOKS,
  ['DEFAULT_VALUE', '', 'clerk', 'return { result: userContext.username }'],
  [
    'VALIDATION',
    'pin',
    '',
    `if (destColumnValue) log(object); return { valid: destColumnValue?.length !== 7, message: destColumnValue + ' is short.' }`,
  ],
]);

describe('an action', () => {
  const given = async (parameters) => JSON.parse((await run(admin, action, { parameters })).execResult);
  const refused = async (parameters) => faults((await start(admin, action, { parameters })).body.problems);

  test('gets what hooks give for the parameters that are left out, and a hidden one is not required', async () => {
    const filled = { country: 'Wales', town: 'Tenby', postage: '5', customs: null, clerk: 'admin' };
    expect(await given({})).toMatchObject(filled);
    expect(await given(filled)).toMatchObject(filled);
    expect(await given({ country: 'Norway', town: 'Alta', customs: 'X1' })).toMatchObject({ postage: '4' });
  });

  test('is refused what validation and linkage rule out', async () => {
    expect(await refused({ code: 'a b', town: 'Alta', postage: 1, customs: 'X1', clerk: 'other' })).toEqual([
      'clerk not_editable',
      'code field_invalid',
      'customs hidden_field',
      'postage not_editable',
      'town invalid_option',
    ]);
    expect(await refused({ country: 'Norway' })).toEqual(['customs required']);
  });

  test("keeps a password out of a hook's log and message", async () => {
    const { body } = await start(admin, action, { parameters: { pin: 'sesame7' } });
    expect(body.problems).toEqual([{ column: 'pin', code: 'field_invalid', message: '******** is short.' }]);
    const [{ execLog }] = await admin.records('DynamicObjectHookExecRecord');
    expect(execLog).toContain('********');
    expect(execLog).not.toContain('sesame7');
  });

  test('runs its hooks only for those who may run it', async () => {
    const body = { action: action.name, opening: true };
    expect((await admin.post('/api/field-hooks/runs', body)).values).toMatchObject({ df_clerk: 'admin' });
    expect((await stranger.request('POST', '/api/field-hooks/runs', body)).status).toBe(403);
  });

  test('takes a search hook from files that name its parameter with df_', async () => {
    await addAction(admin, '', { name: 'Assign', model: 'Parcel' });
    await addLogic(admin, `return { result: await application.records.find('User', { username: keyword }) }`, {
      name: 'Exact name',
    });
    const files = {
      DynamicFieldDefinition: `name(*),fieldType,optionsJson,label,referenceClazz.fullName
Driver,OBJECT,,Driver,com.example.security.User`,
      DynamicFieldInstance: `type,label,displayComponentType,dynamicField.name(*),objectType.shortName(*),action.name,wizardStep.name,editable,display,required,displaySequence
Action parameter field,Driver,OBJECT_MULTIPLE_SELECTION,Driver,,Assign,,true,true,true,1`,
      DynamicFieldHook: `organization.name,objectType.shortName,coreLogic.name,hookType,triggerField,targetField,triggerDynamicField.label,targetDynamicField.label,logicSource,name(*),active,isSystem,description
$ROOT_ORG$,,Exact name,SEARCH,,df_Driver,,,DYNAMIC_FIELD,Drivers by name,Y,Y,"Finds one driver"
$ROOT_ORG$,,Exact name,SEARCH,,,,Driver,DYNAMIC_FIELD,The same by label,Y,N,`,
    };
    for (const [model, file] of Object.entries(files)) await admin.mustLoad(model, file);
    expect(outcomes(await admin.load('DynamicFieldHook', files.DynamicFieldHook))).toEqual({ unchanged: 2 });
    const { Assign } = Object.groupBy((await admin.get('/api/actions?model=Parcel')).items, ({ name }) => name);
    expect(Assign[0].parameters).toMatchObject([{ key: 'df_Driver', multiple: true }]);
    const hook = { hookType: 'SEARCH', trigger: 'df_Driver', target: 'df_Driver' };
    expect((await admin.get('/api/field-hooks?action=Assign')).items).toEqual([hook, hook]);
    const search = { action: 'Assign', field: 'df_Driver', keyword: 'stranger' };
    expect((await admin.post('/api/field-hooks/searches', search)).items).toMatchObject([{ id: stranger.user.id }]);
  });
});

describe('a wizard', async () => {
  const { country, town, postage, customs } = PARCEL_INPUTS;
  const wizard = await addWizard(admin, {
    Where: { fields: { country, customs } },
    Town: { fields: { town, postage } },
    Done: {},
  });

  test("links a step's fields to the values of earlier steps, and enforces that", async () => {
    const first = await startWizard(admin, wizard);
    const second = await submit(admin, first, { country: 'Norway', customs: 'X1' });
    const body = { wizardRun: first.id, opening: true };
    expect((await admin.post('/api/field-hooks/runs', body)).values).toEqual({ df_town: 'Bodø', df_postage: '4' });
    expect((await stranger.request('POST', '/api/field-hooks/runs', body)).status).toBe(404);

    const { problems } = (await trySubmit(admin, second, { town: 'Tenby', postage: 1 })).body;
    expect(faults(problems)).toEqual(['df_postage not_editable', 'df_town invalid_option']);
    const third = await submit(admin, second, { town: 'Alta', postage: '4' });
    expect(third.formValues).toMatchObject({ df_town: 'Alta', df_postage: '4' });

    const again = await submit(admin, await back(admin, third, { toStep: 'Where' }), { country: 'Wales' });
    expect(again.formValues).toEqual({ df_country: 'Wales', df_customs: null });
  });

  test('lets no value into a hidden field through the address that starts it', async () => {
    const first = await startWizard(admin, wizard, { query: 'customs=X1' });
    expect((await submit(admin, first, {})).formValues).toEqual({ df_country: 'Wales', df_customs: null });
  });
});
