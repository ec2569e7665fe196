import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { DISPLAY_ALIASES, DISPLAY_TYPES } from './display-types.ts';

export const FORM_TYPES = [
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
] as const;

export type FormType = (typeof FORM_TYPES)[number];

export const FORM: BuiltInModel = {
  name: 'DynamicForm',
  loadAfter: ['Role'],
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

export const FORM_GROUP: BuiltInModel = {
  name: 'DynamicFormGroup',
  loadAfter: ['Role'],
  fields: {
    name: { ...UNIQUE_NAME, fixed: true },
    form: referenceTo(FORM.name, { required: true, fixed: true }),
    label: 'STRING',
    icon: 'STRING',
    displaySequence: 'INTEGER',
    enableRoles: 'STRING',
    enableLogic: referenceTo('DynamicLogic'),
    helpText: 'STRING',
  },
};

export const FORM_FIELD: BuiltInModel = {
  name: 'DynamicFormField',
  labelField: 'fieldName',
  keys: [['form', 'fieldName']],
  // Its name is checked when it is saved, and may be a dynamic field's.
  loadAfter: ['DynamicFieldInstance'],
  fields: {
    form: referenceTo(FORM.name, { required: true }),
    fieldName: { type: 'STRING', required: true },
    displaySequence: 'INTEGER',
    label: 'STRING',
    helpText: 'STRING',
    fieldType: oneOf(['STATIC_FIELD', 'DYNAMIC_FIELD', 'TRANSIENT_FIELD'], { required: true, default: 'STATIC_FIELD' }),
    // Empty leaves it to the model.
    nullable: 'BOOLEAN',
    group: referenceTo(FORM_GROUP.name),
    displayType: oneOf(DISPLAY_TYPES, { aliases: DISPLAY_ALIASES }),
    transientExpression: 'STRING',
    extInfo: 'JSON_STRING',
    organization: referenceTo('Organization'),
  },
};
