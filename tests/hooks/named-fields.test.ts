import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { hooked } from './hooks.ts';

const admin = await newTenant();

test.each([
  'object.note = String(object?.qty)',
  "object.note = String(object['q' + 'ty'])",
  'const { qty } = object; object.note = String(qty)',
  'object.note = String({ ...object }.qty)',
  'object.note = String(object\n  .qty)',
  'object.note = String((object as any).qty)',
  'object.note = String(object.valueOf().qty)',
  "object.note = String(eval('obj' + 'ect').qty)",
  'object.note = String(\\u006fbject.qty)',
  'object.note = function () { return this.qty }; object.note = String(object.note())',
])('a hook sees a field however it gets at it: %s', async (code) => {
  const { model } = await hooked(admin, { BEFORE_CREATE: code });
  expect(await admin.create(model, { code: 'A', qty: 7 })).toMatchObject({ code: 'A', qty: 7, note: '7' });
});
