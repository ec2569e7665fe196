import { type BuiltInModel, flag, referenceTo } from '../models/built-in.ts';
import { ROOT_ORGANIZATION } from '../records/defaults.ts';

const SHOWN: BuiltInModel['fields'] = {
  name: { type: 'STRING', required: true, fixed: true },
  label: 'STRING',
  icon: 'STRING',
  description: 'STRING',
  displaySequence: 'INTEGER',
  conditions: 'JSON_STRING',
  isDefault: flag(false),
};

export const DYNAMIC_FILTER: BuiltInModel = {
  name: 'DynamicFilter',
  keys: [['organization', 'name']],
  // Conditions are checked when they are saved, and may name dynamic fields.
  loadAfter: ['DynamicFieldInstance', 'Role'],
  fields: {
    ...SHOWN,
    organization: referenceTo('Organization', { required: true, default: ROOT_ORGANIZATION }),
    objectType: referenceTo('DomainClass', { required: true }),
    enableRoles: 'STRING',
    isSystem: flag(false),
  },
};

/**
 * A user's own filter. As a DynamicFilter it would show to whoever may read those, and its name could capture a
 * seed row's key. Its ids are no references, so that it never stands in the way of deleting a user or a model.
 */
export const SAVED_FILTER: BuiltInModel = {
  name: 'SavedFilter',
  keys: [['userId', 'modelId', 'name']],
  fields: {
    ...SHOWN,
    userId: { type: 'LONG', required: true, fixed: true },
    modelId: { type: 'LONG', required: true, fixed: true },
  },
};
