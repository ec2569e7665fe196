import { type BuiltInModel, flag, oneOf, referenceTo } from '../models/built-in.ts';

const HOOK_TYPES = [
  'BEFORE_CREATE',
  'AFTER_CREATE',
  'BEFORE_UPDATE',
  'AFTER_UPDATE',
  'BEFORE_DELETE',
  'AFTER_DELETE',
  'RENDER',
  'ACCESS',
] as const;
export type HookType = (typeof HOOK_TYPES)[number];

export const OBJECT_HOOK: BuiltInModel = {
  name: 'DynamicObjectHook',
  keys: [['organization', 'name']],
  fields: {
    name: { type: 'STRING', required: true, fixed: true },
    organization: referenceTo('Organization', { default: '$ROOT_ORG$' }),
    objectType: referenceTo('DomainClass', { required: true }),
    hookType: oneOf(HOOK_TYPES, { required: true }),
    coreLogic: referenceTo('DynamicLogic', { required: true }),
    active: flag(true),
    isSystem: flag(false),
    description: 'STRING',
  },
};

export const HOOK_EXEC_RECORD: BuiltInModel = {
  name: 'DynamicObjectHookExecRecord',
  readOnly: true,
  labelField: 'hook',
  fields: {
    hook: 'STRING',
    hookType: oneOf(HOOK_TYPES),
    model: 'STRING',
    status: oneOf(['SUCCESS', 'WARNING', 'INTERRUPTED', 'FAILED']),
    runs: 'INTEGER',
    record: 'STRING',
    message: 'STRING',
    execLog: 'STRING',
    import: referenceTo('ImportRecord'),
  },
};
