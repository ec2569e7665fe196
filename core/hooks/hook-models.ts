import { type BuiltInModel, flag, oneOf, referenceTo } from '../models/built-in.ts';
import { ROOT_ORGANIZATION } from '../records/defaults.ts';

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

const HOOK_ALIASES: Record<string, HookType> = {
  BEFORE_CREATING: 'BEFORE_CREATE',
  AFTER_CREATING: 'AFTER_CREATE',
  BEFORE_UPDATING: 'BEFORE_UPDATE',
  AFTER_UPDATING: 'AFTER_UPDATE',
  BEFORE_DELETING: 'BEFORE_DELETE',
  AFTER_DELETING: 'AFTER_DELETE',
  OBJECT_RENDER: 'RENDER',
  OBJECT_ACCESS: 'ACCESS',
};

export const OBJECT_HOOK: BuiltInModel = {
  name: 'DynamicObjectHook',
  keys: [['organization', 'name']],
  fields: {
    name: { type: 'STRING', required: true, fixed: true },
    organization: referenceTo('Organization', { default: ROOT_ORGANIZATION }),
    objectType: referenceTo('DomainClass', { required: true }),
    hookType: oneOf(HOOK_TYPES, { required: true, aliases: HOOK_ALIASES }),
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
