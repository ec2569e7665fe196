import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { definitionPath, verdict } from './definitions.ts';

const admin = await newTenant({ Item: { unitPrice: 'STRING' } });
const { Item, User } = await admin.by('DomainClass', 'shortName');
const LIST = { dataType: 'DOMAIN_OBJECT_LIST', referenceDomain: Item.id };

test.each([
  [{ shortName: 'My model' }, 422, 'must start with a letter'],
  [{ shortName: 'M'.repeat(64) }, 422, 'up to 63 letters'],
  [{ shortName: 'DynamicThing' }, 422, 'is reserved'],
  [{ shortName: 'User' }, 409, 'already has shortName "User"'],
  [{ shortName: 'ITEM' }, 409, 'too alike'],
  [{ shortName: 'Item_pkey' }, 422, 'is reserved'],
  [{ shortName: 'Item_id_seq' }, 422, 'is reserved'],
  [{ shortName: 'Thing', extInfo: '{' }, 422, 'not valid JSON'],
  [{ shortName: 'Thing', extInfo: { keys: ['a'] } }, 422, 'extInfo.keys.0'],
])('the model %j is refused', async (model, status, why) => {
  const { body } = await admin.request('POST', '/api/records/DomainClass', model);
  expect(body).toMatchObject({ status, detail: expect.stringContaining(why) });
});

test.each([
  [{ name: 'a"b' }, 422, 'must start with a letter'],
  [{ name: 'Version' }, 422, 'is reserved'],
  [{ name: 'xmin' }, 422, 'is reserved'],
  [{ name: 'constructor' }, 422, 'is reserved'],
  [{ name: 'unit_price' }, 409, 'too alike'],
  [{ dataType: 'TEXT' }, 422, 'is not one of STRING'],
  [{ dataType: null }, 422, 'Data type is required'],
  [{ dataType: 'ENUM' }, 422, 'needs options'],
  [{ dataType: 'DOMAIN_OBJECT' }, 422, 'needs a referenceDomain'],
  [{ referenceDomain: Item.id }, 422, 'cannot have a referenceDomain'],
  [{ options: ['A', 'A'] }, 422, 'the same value'],
  [{ options: ['A'], defaultValue: 'B' }, 422, '"B" is not one of A'],
  [{ dataType: 'INTEGER', options: ['one'] }, 422, '"one"'],
  [{ dataType: 'LOCAL_DATE', defaultValue: 'soon' }, 422, '"soon"'],
  [{ dataType: 'BIG_DECIMAL', extInfo: { precision: 2, scale: 3 } }, 422, 'scale cannot exceed precision'],
  [{ extInfo: { unique: 'yes' } }, 422, 'extInfo.unique'],
  [{ extInfo: { mappedBy: 'item' } }, 422, 'Only a DOMAIN_OBJECT_LIST'],
  [{ ...LIST, extInfo: { unique: true } }, 422, 'cannot be unique'],
  [{ ...LIST, defaultValue: 'a' }, 422, 'cannot have a default'],
  [{ domainClass: User.id }, 422, 'built-in model'],
])('the field %j is refused', async (field, status, why) => {
  const values = { domainClass: Item, name: 'extra', dataType: 'STRING', ...field };
  const { body } = await admin.request('POST', '/api/records/DomainClassField', values);
  expect(body).toMatchObject({ status, detail: expect.stringContaining(why) });
});

test('a built-in model can be relabelled, and nothing more', async () => {
  const email = await definitionPath(admin, 'User.email');
  expect(verdict(await admin.request('PATCH', email, { label: 'Mail' }))).toEqual([200]);
  expect(verdict(await admin.request('PATCH', email, { name: 'mail' }))).toEqual([422, 'null: built_in']);
  for (const path of [email, await definitionPath(admin, 'RequestMap')])
    expect(verdict(await admin.request('DELETE', path))).toEqual([422, 'null: built_in']);
});
