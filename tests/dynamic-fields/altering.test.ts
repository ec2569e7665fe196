import { expect, test } from 'vitest';
import { columnTypes, pathOf, verdict } from '../models/definitions.ts';
import { newTenant } from '../support/tenant.ts';
import { addDynamicField } from './fields.ts';

const admin = await newTenant({ Tag: { name: 'STRING' } }, { timeZone: 'Europe/Berlin' });
const [red, blue] = [await admin.create('Tag', { name: 'red' }), await admin.create('Tag', { name: 'blue' })];
const { Tag, Role, ImportRecord, DomainClass } = await admin.by('DomainClass', 'shortName');
const RED = { id: red.id, label: 'red' };
const TAG = { type: 'OBJECT', to: 'Tag' };
const several = (type) => ({ type, multiple: true });

let models = 0;

/** A new model whose one dynamic field holds these values. */
async function filled(spec, values) {
  const name = `Model${++models}`;
  const domainClass = await admin.create('DomainClass', { shortName: name });
  const { definition, instance } = await addDynamicField(admin, name, name, spec);
  for (const value of values) await admin.create(name, { [`df_${name}`]: value });
  return {
    name,
    domainClass,
    definition,
    change(to) {
      if (!to) return admin.request('DELETE', pathOf('DynamicFieldInstance', instance));
      const isDefinitions = Object.keys(to).every((key) => key in definition);
      const path = isDefinitions
        ? pathOf('DynamicFieldDefinition', definition)
        : pathOf('DynamicFieldInstance', instance);
      return admin.request('PATCH', path, to);
    },
    values: async (model = name) => (await admin.records(model)).map((record) => record[`df_${name}`]),
  };
}

test.each([
  ['STRING', { fieldType: 'INTEGER' }, ['42', null], [42, null]],
  [several('INTEGER'), { fieldType: 'LONG' }, [[1, 2]], [['1', '2']]],
  ['LOCAL_DATE', { fieldType: 'ZONED_DATETIME' }, ['2024-06-01'], ['2024-05-31T22:00:00Z']],
  ['BIG_DECIMAL', { extInfo: { scale: 2 } }, ['1.5'], ['1.50']],
  ['STRING', { optionsJson: ['A', 'B'] }, ['A'], ['A']],
  ['STRING', { multiple: true }, ['[a,b]', null], [['[a,b]'], []]],
  [several('BOOLEAN'), { multiple: false }, [[false]], [false]],
  [TAG, { multiple: true }, [red.id], [[RED]]],
  [{ ...TAG, multiple: true }, { multiple: false }, [[red.id]], [RED]],
  [TAG, { referenceClazz: Role.id }, [null], [null]],
  ['STRING', { required: true }, ['a'], ['a']],
])('%j takes %j while it holds %j', async (spec, change, values, expected) => {
  const field = await filled(spec, values);
  expect((await field.change(change)).status).toBe(200);
  expect(await field.values()).toEqual(expected);
});

test.each([
  ['STRING', { fieldType: 'INTEGER' }, ['42', '0042', 'many'], '2 records'],
  [{ ...several('ENUM'), options: ['A', 'B'] }, { optionsJson: ['A'] }, [['A'], ['A', 'B']], '1 record'],
  ['BIG_DECIMAL', { extInfo: { scale: 1 } }, ['1.25'], '1 record'],
  [several('STRING'), { multiple: false }, [['a'], ['a', 'b']], '1 record'],
  [{ ...TAG, multiple: true }, { multiple: false }, [[red.id, blue.id]], '1 record'],
  [TAG, { referenceClazz: Role.id }, [red.id, null], '1 record'],
  [TAG, { fieldType: 'LONG', referenceClazz: null }, [red.id], '1 record'],
  [several('STRING'), { required: true }, [['a'], [], null], '2 records'],
  ['STRING', { type: 'ACTION_PARAMETER_FIELD', action: 1 }, ['a'], '1 record'],
  ['STRING', { objectType: Tag.id }, ['a'], '1 record'],
  ['BOOLEAN', undefined, [true, false, null], '2 records'],
])('%j refuses %j while it holds %j', async (spec, change, values, count) => {
  const field = await filled(spec, values);
  const before = await field.values();
  const { status, body } = await field.change(change);
  expect([status, body.code]).toEqual([409, 'data_in_the_way']);
  expect(body.detail).toContain(`: ${count} would`);
  expect(await field.values()).toEqual(before);
});

test('a table has the jsonb column only while its model has dynamic fields', async () => {
  const field = await filled(TAG, [null]);
  expect((await columnTypes(admin, field.name))._dynamic).toBe('jsonb');
  expect((await field.change()).status).toBe(204);
  expect(await columnTypes(admin, field.name)).not.toHaveProperty('_dynamic');
});

test('a renamed model keeps its values, and a removed one takes its instances along', async () => {
  const field = await filled({ ...TAG, multiple: true, required: true }, [[red.id]]);
  const path = pathOf('DomainClass', field.domainClass);
  await admin.call('PATCH', path, { shortName: 'Renamed' });
  expect(await field.values('Renamed')).toEqual([[RED]]);
  expect(verdict(await admin.request('POST', '/api/records/Renamed', {}))).toEqual([422, `df_${field.name}: required`]);
  await admin.call('DELETE', pathOf('Renamed', (await admin.records('Renamed'))[0]));
  await admin.call('DELETE', path);
  await admin.call('DELETE', pathOf('DynamicFieldDefinition', field.definition));
});

test.each([
  [{ fieldType: 'ENUM' }, 'optionsJson'],
  [{ fieldType: 'INTEGER', optionsJson: ['one'] }, 'optionsJson'],
  [{ optionsJson: { a: 1 } }, 'optionsJson'],
  [{ optionsJson: ['A', 'A'] }, 'optionsJson'],
  [{ fieldType: 'OBJECT' }, 'referenceClazz'],
  [{ referenceClazz: Tag.id }, 'referenceClazz'],
  [{ name: 'padded ' }, 'name'],
])('the definition %j is refused', async (values, column) => {
  const record = { name: 'Bad', fieldType: 'STRING', ...values };
  const answer = await admin.request('POST', '/api/records/DynamicFieldDefinition', record);
  expect(verdict(answer)).toEqual([422, `${column}: invalid_definition`]);
});

const { definition: taken } = await addDynamicField(admin, 'Tag', 'Seal type', 'STRING');
const spare = await admin.create('DynamicFieldDefinition', { name: 'Spare', fieldType: 'STRING' });

test.each([
  ['without a model', { objectType: null }, 422, 'needs an objectType'],
  ['on a read-only model', { objectType: ImportRecord }, 422, 'written by Millrace alone'],
  ['on a model that defines models', { objectType: DomainClass }, 422, 'define models'],
  ['of a definition that the model has', { dynamicField: taken, label: 'Other' }, 409, 'already has'],
  ['with a label like another', { label: 'SEAL_TYPE' }, 409, 'too alike'],
  ['that is unique', { extInfo: { unique: true } }, 422, 'cannot be unique'],
  ['that stored records lack and need', { required: true }, 409, '2 records would have no value'],
])('an instance %s is refused', async (_, values, expected, message) => {
  const record = { dynamicField: spare, objectType: Tag, ...values };
  const { status, body } = await admin.request('POST', '/api/records/DynamicFieldInstance', record);
  expect([status, body.detail]).toEqual([expected, expect.stringContaining(message)]);
});

test("a definition's name is fixed, and its prefix is reserved", async () => {
  const renamed = await admin.request('PATCH', pathOf('DynamicFieldDefinition', spare), { name: 'New' });
  expect(verdict(renamed)).toEqual([422, 'name: not_editable']);
  const field = { domainClass: Tag, name: 'df_own', dataType: 'STRING' };
  const answer = await admin.request('POST', '/api/records/DomainClassField', field);
  expect(verdict(answer)).toEqual([422, 'name: invalid_definition']);
});
