import { describe, expect, test } from 'vitest';
import { judgeFields } from '../../core/field-hooks/enforce.ts';
import { systemActor } from '../../core/records/actor.ts';
import { findRows } from '../../core/records/find.ts';
import { transact } from '../../core/records/tx.ts';
import { addForms } from '../forms/forms.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addFieldHooks, faults, PARCEL_HOOKS, PARCELS } from './field-hooks.ts';

const admin = await newTenant({
  ...PARCELS,
  Crate: { a: 'STRING', b: 'STRING', c: 'STRING', d: 'STRING', size: 'INTEGER' },
  Bill: { qty: 'INTEGER', total: { type: 'BIG_DECIMAL', scale: 2 } },
});
const SEARCH = `
  if (keyword === 'crash') throw new Error('No index');
  const result = await application.records.find(fieldClass, { open: true }, { sort: '-name' });
  return { result: [...result.filter(({ name }) => name.includes(keyword)), 999] }`;
await addFieldHooks(admin, 'Parcel', [...PARCEL_HOOKS, ['SEARCH', '', 'depot', SEARCH]]);
const clerk = await admin.newUser('clerk', { Parcel: ['PUT'], Crate: ['POST'], Bill: ['POST'] });
const stored = await admin.create('Parcel', { country: 'Wales', town: 'Conwy', postage: 9 });

const tryRun = (body, client = admin) => client.request('POST', '/api/field-hooks/runs', { model: 'Parcel', ...body });
const run = (body, client = admin) => client.post('/api/field-hooks/runs', { model: 'Parcel', ...body });

describe('while a form is filled in', () => {
  test('a default sets off a chain of linkage, in whatever order the hooks were made', async () => {
    const { values, fields } = await run({ opening: true });
    expect(values).toMatchObject({ country: 'Wales', town: 'Tenby', postage: '5.00' });
    expect(fields).toMatchObject({
      town: { options: [{ value: 'Tenby' }, { value: 'Bangor' }] },
      postage: { display: 'readonly' },
      customs: { display: 'hide' },
    });
    const given = await run({ opening: true, values: { country: 'Norway', town: 'Alta' } });
    expect(given.values).toMatchObject({ postage: '4.00' });
    expect(given.values).not.toHaveProperty('town');
  });

  test('opening a stored record applies linkage and changes no value', async () => {
    const { values, fields, problems } = await run({ id: stored.id, opening: true, validate: ['town', 'postage'] });
    expect([values, problems, fields.customs.display]).toEqual([{}, [], 'hide']);
  });

  test('the newer edit wins, also in a circle', async () => {
    const values = { country: 'Norway', town: 'Alta', kilos: 2, grams: 3400 };
    const filledBy = async (...changed) => (await run({ values, changed })).values;
    expect(await filledBy('town', 'country')).toEqual({ town: 'Bodø', postage: '4.00' });
    expect(await filledBy('country', 'town')).toEqual({ postage: '4.00' });
    expect(await filledBy('kilos', 'grams')).toEqual({ kilos: 3, postage: '4.00' });
    expect(await filledBy('grams', 'kilos')).toEqual({ grams: 2000, postage: '4.00' });
  });

  test('a value goes when it is no longer among the options, or its field is hidden', async () => {
    const edits = { values: { country: 'Peru', customs: 'X1' }, changed: ['country'] };
    expect(await run({ id: stored.id, ...edits })).toMatchObject({
      values: { town: null, postage: null },
      reset: ['customs'],
    });
  });

  test('only the fields that are asked about are judged, and not while they are half typed', async () => {
    const values = { code: 'a b', country: 'Norway', kilos: '1e' };
    expect((await run({ values, validate: ['kilos'] })).problems).toEqual([]);
    const { problems } = await run({ values, validate: ['code', 'customs'] });
    expect(faults(problems)).toEqual(['code field_invalid', 'customs required']);
  });

  test('quick search keeps its order, offers only real records, and falls back on labels when broken', async () => {
    await admin.mustLoad('Depot', 'name,open\nEast yard,Y\nWest yard,Y\nOld yard,N\nQuay,Y\ncrash pad,N');
    const body = (keyword) => ({ model: 'Parcel', id: stored.id, field: 'depot', keyword });
    const search = (keyword) => admin.post('/api/field-hooks/searches', body(keyword));
    expect((await search('yard')).items.map(({ label }) => label)).toEqual(['West yard', 'East yard']);
    expect(await search('crash')).toMatchObject({
      items: [{ label: 'crash pad' }],
      warning: expect.stringContaining('No index'),
    });
    expect((await clerk.request('POST', '/api/field-hooks/searches', body(''))).status).toBe(403);
  });

  test('it takes the right to the write, and tells no stored value to someone who may not read it', async () => {
    expect((await tryRun({ opening: true }, clerk)).status).toBe(403);
    expect((await tryRun({ id: 999 }, clerk)).status).toBe(404);
    expect((await run({ id: stored.id }, clerk)).fields.town.options).toEqual([]);
    expect((await clerk.get('/api/field-hooks?model=Parcel')).total).toBe(8);
    expect((await clerk.request('GET', '/api/field-hooks?model=Depot')).status).toBe(403);
  });

  test('a hook that writes, oversteps its viewer or answers nonsense is logged, and the others go on', async () => {
    const names = await addFieldHooks(admin, 'Crate', [
      ['DEFAULT_VALUE', '', 'a', `await application.records.create('Crate', {}); return { result: 'written' }`],
      ['DEFAULT_VALUE', '', 'b', `return { result: await application.records.count('Depot') }`],
      ['DECIDES', 'a', 'c', `return { display: 'hidden' }`],
      ['DEFAULT_VALUE', '', 'size', `return { result: 'large' }`],
      ['DEFAULT_VALUE', '', 'd', `return { result: [userContext.username, objectType.name, destColumn].join() }`],
      ['VALIDATION', '', 'd', `throw new CustomLogicInterruptException([create, objectId, domainName].join())`],
    ]);
    const { values, warnings, problems } = await run({ model: 'Crate', opening: true, validate: ['d'] }, clerk);
    expect(values).toEqual({ d: 'clerk,Crate,d' });
    expect(problems).toMatchObject([{ column: 'd', message: 'true,-1,Crate' }]);
    expect(Object.keys(warnings).sort()).toEqual(['a', 'b', 'c', 'size']);
    expect(warnings.a).toBe(`The field hook "${names[0]}" did not work. Tell an administrator.`);
    expect(await admin.count('Crate')).toBe(0);
    const logged = await admin.by('DynamicObjectHookExecRecord', 'hook');
    expect(names.slice(0, 4).map((name) => logged[name].message)).toEqual(
      ['cannot write', 'may not read Depot', 'must return', 'does not fit'].map((text) =>
        expect.stringContaining(text),
      ),
    );
  });
});

describe('judgeFields', () => {
  const EVERY_FIELD = Object.keys(PARCELS.Parcel);
  const judged = (given, { id, fields = EVERY_FIELD, actor = systemActor(admin.tenant) } = {}) =>
    transact(core, actor, async (tx) => {
      const model = tx.catalog.models.get('Parcel');
      const [before] = await findRows(tx, model, id ? [id] : []);
      const judgement = await judgeFields(tx, model, { given, before, fields });
      return { ...judgement, problems: faults(judgement.problems) };
    });

  test('accepts what hooks gave, and says which fields they filled, hid or made optional', async () => {
    expect(await judged({ country: 'Wales', town: 'Bangor', postage: '6.00' })).toEqual({
      problems: [],
      hidden: new Set(['customs']),
      optional: new Set(['customs']),
      filled: new Set(['country', 'postage']),
      following: {},
    });
  });

  test('refuses what linkage and validation rule out', async () => {
    const given = { code: 'a b', country: 'Wales', town: 'Alta', postage: '0.01', customs: 'X1' };
    expect((await judged(given)).problems).toEqual([
      'code field_invalid',
      'customs hidden_field',
      'postage not_editable',
      'town invalid_option',
    ]);
  });

  test('lets stored values stay until their trigger changes, and judges only the fields of the form', async () => {
    const { id } = stored;
    expect((await judged({ code: 'P1', postage: '9.00' }, { id })).problems).toEqual([]);
    expect((await judged({ country: 'Norway' }, { id })).problems).toEqual(['customs required', 'town invalid_option']);
    expect((await judged({ country: 'Norway' }, { id, fields: ['country'] })).problems).toEqual([]);
  });

  test('does not confirm a guess at a read-only value to someone who may not read the record', async () => {
    const actor = { ...systemActor(admin.tenant), admin: false };
    expect((await judged({ postage: '9.00' }, { id: stored.id, actor })).problems).toEqual(['postage not_editable']);
  });
});

test('a field that a save cannot reach follows its trigger', async () => {
  await addForms(admin, { Inline: { type: 'INLINE_EDITABLE_DISPLAY', model: 'Parcel' } });
  const parcel = await admin.post('/api/records/Parcel?form=0', { country: 'Wales', town: 'Bangor' });
  const change = (form, values) => admin.call('PATCH', `/api/records/Parcel/${parcel.id}?form=${form}`, values);
  expect(parcel.postage).toBe('6.00');
  expect(await change(0, { town: 'Tenby', kilos: 2 })).toMatchObject({ postage: '5.00', grams: null });
  expect(await change('Inline', { country: 'Norway' })).toMatchObject({ town: 'Bodø', postage: '4.00' });
});

test("a float's noise is no fault, and a validation that is broken for its user refuses", async () => {
  await addFieldHooks(admin, 'Bill', [
    ['DECIDES', 'qty', 'total', `return { display: 'readonly', value: sourceColumnValue * 1.1 }`],
    ['VALIDATION', '', 'qty', `return { valid: (await application.records.count('Depot')) >= 0 }`],
  ]);
  const save = (client) => client.request('POST', '/api/records/Bill?form=0', { qty: 3 });
  expect((await save(admin)).body.total).toBe('3.30');
  expect((await save(clerk)).body.problems).toMatchObject([
    { column: 'qty', code: 'field_invalid', message: expect.stringContaining('did not work') },
  ]);
});

test('a save that names a form is held to the hooks of its fields', async () => {
  await addForms(admin, { Post: { type: 'CREATE', model: 'Parcel', fields: ['code', 'country', 'town', 'customs'] } });
  const values = { code: 'a b', country: 'Norway', town: 'Tenby' };
  const save = (query) => admin.request('POST', `/api/records/Parcel${query}`, values);
  expect(faults((await save('?form=Post')).body.problems)).toEqual([
    'code field_invalid',
    'customs required',
    'town invalid_option',
  ]);
  expect((await save('')).status).toBe(201);
});

describe('definitions', () => {
  test('a hook must name real fields that fit its type', async () => {
    const job = await admin.load(
      'DynamicFieldHook',
      `name,objectType.shortName,hookType,triggerField,targetField,coreLogic.name
one,Parcel,VALIDATION,,twon,field hook 1
two,,VALIDATION,,town,field hook 1
three,Parcel,DECIDES,,town,field hook 1
four,Parcel,SEARCH,,town,field hook 1
five,Parcel,DEFAULT_VALUE,,,field hook 1`,
    );
    const problems = (await admin.rows(job, 'failed')).flatMap((row) => row.problems);
    expect(problems.map(({ column, code }) => `${column} ${code}`)).toEqual([
      'targetField unknown_field',
      'targetField unknown_field',
      'triggerField required',
      'targetField invalid_definition',
      'targetField required',
    ]);
    expect(problems[0].message).toMatch(/^Parcel has no field "twon"\..*town/);
  });

  test('a hook follows a renamed field, and does not run when inactive or for another organization', async () => {
    const { id } = (await admin.by('DomainClassField', 'name')).country;
    await admin.call('PATCH', `/api/records/DomainClassField/${id}`, { name: 'land' });
    expect((await run({ opening: true })).values).toMatchObject({ land: 'Wales', town: 'Tenby' });

    await admin.create('Organization', { name: 'Abroad', parent: admin.tenant.rootOrganization });
    await admin.mustLoad(
      'DynamicFieldHook',
      'name(*),active,organization.name\nfield hook 1,N,\nfield hook 4,Y,Abroad',
    );
    const { values, fields } = await run({ opening: true });
    expect([values.land, fields.customs]).toEqual([undefined, undefined]);
  });
});
