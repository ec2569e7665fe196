import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addCodeTable, addRule, codes, definitionOf, problems, ruled } from './saving.ts';

const admin = await newTenant({ Thing: { name: 'STRING', size: 'INTEGER' } });
const { Thing: domainClass, User } = await admin.by('DomainClass', 'shortName');
const when = (ControllingField, lists = { RequiredWhen: 'A' }) => ({ ControllingField, ...lists });
const remove = (model, { id }) => admin.request('DELETE', `/api/records/${model}/${id}`);
const rulesOn = async (model) =>
  (await admin.records('ValidationRule')).filter((each) => each.domainClass.label === model);
const saying = (column, text) => [{ column, code: 'invalid_rule', message: expect.stringContaining(text) }];

test.each([
  ['MaxLenght', {}, 'rule', 'Did you mean "MaxLength"?'],
  ['constructor', {}, 'rule', 'There is no rule'],
  ['MaxLength', { maxAllowed: 3 }, 'arguments', 'Did you mean "MaxAllowed"?'],
  ['MaxLength', undefined, 'arguments', 'needs the argument MaxAllowed'],
  ['MaxLength', { MaxAllowed: 1.5 }, 'arguments', 'a whole number above zero'],
  ['MaxLength', [3], 'arguments', 'must be a JSON object'],
  ['IsEmail', { Strict: true }, 'arguments', 'It takes none.'],
  ['IsNumber', { MinAllowed: 2, MaxAllowed: '1' }, 'arguments', 'MinAllowed 2 is above MaxAllowed 1'],
  ['IsNumber', { Precision: '2,3' }, 'arguments', 'such as "4,2"'],
  ['IsDatetime', { MinDate: 'Tomorrow' }, 'arguments', 'must be "Today"'],
  ['ValidValues', { ValuesArray: [] }, 'arguments', 'at least one value'],
  ['HasControllingField', when('size', {}), 'arguments', 'needs values in'],
  ['HasControllingField', when('size', { RequiredWhen: [1], NotAllowedWhen: '1' }), 'arguments', 'Keep it in one'],
])('%s with %j is refused as a base rule and as a custom rule', async (rule, given, column, text) => {
  const field = { domainClass, name: 'other', dataType: 'STRING', extInfo: { rules: [{ rule, arguments: given }] } };
  expect(await problems(admin, 'DomainClassField', field)).toEqual(saying('extInfo', text));
  const custom = { domainClass, fieldName: 'name', rule, arguments: given };
  expect(await problems(admin, 'ValidationRule', custom)).toEqual(saying(column, text));
});

test.each([
  [{ fieldName: 'nmae', rule: 'IsEmail' }, 'fieldName', 'Did you mean "name"?'],
  [{ fieldName: 'id', rule: 'IsRequired' }, 'fieldName', 'Audit fields take no rules'],
  [{ rule: 'HasControllingField', arguments: when('createdBy') }, 'arguments', 'audit field'],
  [{ fieldName: 'size', rule: 'IsEmail' }, 'rule', 'does not fit the INTEGER field size'],
  [{ rule: 'HasControllingField', arguments: when('sise') }, 'arguments', 'Did you mean "size"?'],
  [{ rule: 'HasControllingField', arguments: when('name') }, 'arguments', 'its own'],
  [{ rule: 'HasControllingField', arguments: when('size') }, 'arguments', 'a value that size cannot hold'],
  [{ rule: 'CodeTable', arguments: { TableName: 'Nowhere' } }, 'arguments', 'no code table "Nowhere"'],
  [{ domainClass: User, fieldName: 'password', rule: 'IsEmail' }, 'rule', 'secret'],
  [{ domainClass: User, rule: 'HasControllingField', arguments: when('password') }, 'arguments', 'secret'],
])('the custom rule %j is refused', async (values, column, text) => {
  expect(await problems(admin, 'ValidationRule', { domainClass, fieldName: 'name', ...values })).toEqual(
    saying(column, text),
  );
});

test.each([
  [{ rule: 'IsEmail' }, 'must be a list'],
  [['IsEmail'], 'Write a rule like'],
  [[{ rule: 'IsEmail', argument: {} }], 'Did you mean "arguments"?'],
  [[{ rule: 'IsEmail' }, { rule: 'IsEmail' }], 'only once'],
])('the base rules %j are refused', async (rules, text) => {
  const field = { domainClass, name: 'other', dataType: 'STRING', extInfo: { rules } };
  expect(await problems(admin, 'DomainClassField', field)).toEqual(saying('extInfo', text));
});

test('a field has one active custom rule of a kind that it can have once', async () => {
  const file =
    'domainClass.shortName,fieldName,rule,active\nThing,name,IsSsn,\nThing,name,IsSsn,N\nThing,name,IsSsn,\n';
  const job = await admin.load('ValidationRule', file);
  expect(outcomes(job)).toEqual({ created: 2, failed: 1 });
  expect(await admin.rows(job, 'failed')).toMatchObject([{ row: 3, problems: saying('rule', 'only once') }]);
});

test('a base rule fails writes until what it names exists, and then keeps its code table', async () => {
  await admin.define({
    Early: {
      unit: ruled('STRING', 'CodeTable', { TableName: 'Late' }),
      why: ruled('STRING', 'HasControllingField', when('kind')),
    },
  });
  expect(await problems(admin, 'Early', { unit: 'KG' })).toEqual([
    ...saying('unit', 'no code table "Late"'),
    ...saying('why', 'Early has no field "kind"'),
  ]);
  const table = await addCodeTable(admin, 'Late', ['KG']);
  await admin.define({ Early: { kind: 'STRING' } });
  expect(await codes(admin, 'Early', { unit: 'KG' })).toEqual([]);
  expect(await codes(admin, 'CodeTable', { name: 'Later' }, table)).toEqual(['null referenced']);
});

test('rules follow a renamed field and a renamed controlling field', async () => {
  await admin.define({
    Moving: { kind: 'STRING', a: ruled('STRING', 'HasControllingField', when('kind')), b: 'STRING' },
  });
  await addRule(admin, 'Moving', 'b', 'HasControllingField', when('kind'));
  for (const [from, name] of [
    ['kind', 'sort'],
    ['b', 'c'],
  ]) {
    expect(await codes(admin, 'DomainClassField', { name }, await definitionOf(admin, 'Moving', from))).toEqual([]);
  }
  expect(await codes(admin, 'Moving', { sort: 'A' })).toEqual(['a required_when', 'c required_when']);
});

test('custom rules go with their field or model, and a change that would break one is refused', async () => {
  await admin.define({ Going: { name: 'STRING', kind: 'STRING', mail: 'STRING' } });
  await addRule(admin, 'Going', 'name', 'HasControllingField', when('kind'));
  await addRule(admin, 'Going', 'mail', 'IsEmail');
  const mail = await definitionOf(admin, 'Going', 'mail');
  expect(await codes(admin, 'DomainClassField', { dataType: 'INTEGER' }, mail)).toEqual(['null referenced']);
  const refused = await remove('DomainClassField', await definitionOf(admin, 'Going', 'kind'));
  expect([refused.status, refused.body.detail]).toEqual([
    409,
    expect.stringContaining('HasControllingField on Going.name'),
  ]);
  expect((await remove('DomainClassField', mail)).status).toBe(204);
  expect(await rulesOn('Going')).toMatchObject([{ fieldName: 'name' }]);
  expect((await remove('DomainClass', mail.domainClass)).status).toBe(204);
  expect(await rulesOn('Going')).toEqual([]);
});
