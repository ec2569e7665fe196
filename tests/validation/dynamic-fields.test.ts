import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addRule, codes, definitionOf } from './saving.ts';

const admin = await newTenant({ Deal: { name: 'STRING', kind: 'STRING' } });
const { Deal: objectType } = await admin.by('DomainClass', 'shortName');

async function instanceOf(name, fieldType, more) {
  return { objectType, dynamicField: await admin.create('DynamicFieldDefinition', { name, fieldType }), ...more };
}

test('a custom rule checks each value of a dynamic field, and goes with the field', async () => {
  const instance = await admin.create('DynamicFieldInstance', await instanceOf('mails', 'STRING', { multiple: true }));
  await addRule(admin, 'Deal', 'df_mails', 'IsEmail');
  expect(await codes(admin, 'Deal', { df_mails: ['a@example.com', 'b'] })).toEqual(['df_mails invalid_email']);
  const deal = await admin.create('Deal', { df_mails: ['a@example.com', 'b@example.com'] });
  await admin.call('DELETE', `/api/records/Deal/${deal.id}`);
  await admin.call('DELETE', `/api/records/DynamicFieldInstance/${instance.id}`);
  expect(await admin.count('ValidationRule')).toBe(0);
});

test("a dynamic field's base rules are checked on save, keep their digits and follow a rename", async () => {
  const instance = await instanceOf('big', 'LONG');
  const misfit = { ...instance, extInfo: { rules: [{ rule: 'IsEmail' }] } };
  expect(await codes(admin, 'DynamicFieldInstance', misfit)).toEqual(['extInfo invalid_rule']);
  const rules = [
    { rule: 'IsNumber', arguments: { MaxAllowed: JSON.rawJSON('9007199254740993') } },
    { rule: 'HasControllingField', arguments: { ControllingField: 'kind', RequiredWhen: 'A' } },
  ];
  await admin.create('DynamicFieldInstance', { ...instance, extInfo: { rules } });
  expect(await codes(admin, 'DomainClassField', { name: 'sort' }, await definitionOf(admin, 'Deal', 'kind'))).toEqual(
    [],
  );
  expect(await codes(admin, 'Deal', { sort: 'A' })).toEqual(['df_big required_when']);
  const job = await admin.load('Deal', 'big(#)\n9007199254740993\n9007199254740994\n');
  expect(outcomes(job)).toEqual({ created: 1, failed: 1 });
});
