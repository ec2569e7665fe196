import { z } from 'zod';
import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';

const DAY_SECONDS = 86_400;

const FORM_TYPES = [
  'LIST',
  'CREATE',
  'UPDATE',
  'FINDER',
  'WIZARD',
  'DASHBOARD',
  'MASTER_DETAIL_LIST',
  'INLINE_FULL_TEXT_SEARCH_LIST',
  'FULL_TEXT_SEARCH_LIST',
  'INLINE_DISPLAY',
  'RELATED_DETAIL_LIST',
  'INLINE_EDITABLE_DISPLAY',
  'CARD_LIST',
  'GANTT',
  'GANTT_TOOLTIP',
  'SUB_TABLE_LIST',
];

export const formInfoSchema = z.looseObject({
  direction: z.enum(['horizontal', 'vertical']).default('horizontal'),
  idleSeconds: z
    .number()
    .positive()
    .max(365 * DAY_SECONDS)
    .default(7 * DAY_SECONDS),
});

export const FORM: BuiltInModel = {
  name: 'DynamicForm',
  fields: {
    name: { ...UNIQUE_NAME, fixed: true },
    // Empty for the whole tenant. With a default, a file that has NULL here as a key would not find its rows again.
    organization: referenceTo('Organization'),
    label: 'STRING',
    description: 'STRING',
    objectType: referenceTo('DomainClass'),
    type: oneOf(FORM_TYPES, { required: true, default: 'LIST', aliases: { TABLE_LIST: 'LIST' } }),
    menu: referenceTo('DynamicMenu'),
    enableRoles: 'STRING',
    importEnable: flag(true),
    exportEnable: flag(true),
    extInfo: 'JSON_STRING',
  },
};
