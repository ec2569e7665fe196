import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { ROOT_ORGANIZATION } from '../records/defaults.ts';

export const ACCESS_MODELS: BuiltInModel[] = [
  {
    name: 'Organization',
    fields: {
      name: { type: 'STRING', required: true },
      parent: referenceTo('Organization'),
      customiseEnable: flag(false),
      tenant: 'STRING',
      subDomain: 'STRING',
    },
  },
  { name: 'Role', labelField: 'authority', fields: { authority: UNIQUE_NAME, name: UNIQUE_NAME } },
  { name: 'Group', fields: { name: UNIQUE_NAME, accessDomain: 'STRING' } },
  {
    name: 'User',
    labelField: 'username',
    fields: {
      username: UNIQUE_NAME,
      password: { type: 'STRING', secret: true },
      name: 'STRING',
      email: 'STRING',
      organization: referenceTo('Organization', { default: ROOT_ORGANIZATION }),
      canAccessSubsidiaryData: flag(false),
      enabled: flag(true),
      accountLocked: flag(false),
      accountExpired: flag(false),
      passwordExpired: flag(false),
      groups: {
        type: 'DOMAIN_OBJECT_LIST',
        target: 'Group',
        through: { table: 'UserGroup', ownerColumn: 'user', targetColumn: 'group' },
      },
    },
  },
  {
    name: 'GroupRole',
    keys: [['group', 'role']],
    fields: { group: referenceTo('Group', { required: true }), role: referenceTo('Role', { required: true }) },
  },
  {
    name: 'UserGroup',
    keys: [['user', 'group']],
    // Each integration brings a user.
    loadAfter: ['DynamicIntegration'],
    fields: { user: referenceTo('User', { required: true }), group: referenceTo('Group', { required: true }) },
  },
  {
    name: 'RequestMap',
    labelField: 'url',
    fields: {
      httpMethod: oneOf(['GET', 'POST', 'PUT', 'DELETE'], { required: true }),
      url: { type: 'STRING', required: true },
      configAttribute: { type: 'STRING', required: true },
      warning: 'STRING',
    },
  },
];
