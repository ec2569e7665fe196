import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';

const FIELD_HOOK_TYPES = ['DEFAULT_VALUE', 'VALIDATION', 'DECIDES', 'SEARCH'] as const;
export type FieldHookType = (typeof FIELD_HOOK_TYPES)[number];

export const FIELD_HOOK: BuiltInModel = {
  name: 'DynamicFieldHook',
  // It names fields in text, and those are checked when it is saved.
  loadAfter: ['DynamicFieldDefinition', 'DynamicFieldInstance'],
  fields: {
    name: UNIQUE_NAME,
    // Empty for the whole tenant. With a default, a file that has NULL here as a key would not find its rows again.
    organization: referenceTo('Organization'),
    objectType: referenceTo('DomainClass'),
    hookType: oneOf(FIELD_HOOK_TYPES, {
      required: true,
      aliases: { LINKAGE: 'DECIDES', FIELD_DEPENDENCIES_HOOK: 'DECIDES', FIELD_SEARCH_ADDON_HOOK: 'SEARCH' },
    }),
    coreLogic: referenceTo('DynamicLogic', { required: true }),
    triggerField: 'STRING',
    targetField: 'STRING',
    triggerDynamicField: referenceTo('DynamicFieldDefinition'),
    targetDynamicField: referenceTo('DynamicFieldDefinition'),
    logicSource: oneOf(['STATIC_FIELD', 'DYNAMIC_FIELD']),
    active: flag(true),
    isSystem: flag(false),
    description: 'STRING',
  },
};
