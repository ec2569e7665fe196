import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import type { Behaviour, Feature } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { accountBehaviour } from './accounts.ts';
import { keepAnAdmin } from './last-admin.ts';
import { organizationBehaviour, stayInScope } from './organizations.ts';
import { referToReadable } from './references.ts';
import { requestMapBehaviour } from './request-maps.ts';
import { authorityOf, ROLE_PREFIX } from './role-names.ts';

const ACCESS_MODELS: BuiltInModel[] = [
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
      organization: referenceTo('Organization', { default: '$ROOT_ORG$' }),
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

const behaviours: Feature['behaviours'] = {
  Role: {
    derive(record, before) {
      const byName = typeof record.name === 'string' && record.authority === (before?.authority ?? null);
      if (byName && record.name !== before?.name) record.authority = authorityOf(String(record.name));
      if (typeof record.authority === 'string') record.name = record.authority.replace(/^ROLE_/, '');
    },
    // Adding the prefix here would keep an import that is keyed by authority from finding its role a second time.
    check(_write, after) {
      if (typeof after?.authority !== 'string' || after.authority.startsWith(ROLE_PREFIX)) return [];
      const message = `An authority starts with ${ROLE_PREFIX}. Write ${quoted(authorityOf(after.authority))}, or give only a name.`;
      return [{ column: 'authority', code: 'invalid_authority', message }];
    },
  },
  Organization: organizationBehaviour,
  User: accountBehaviour,
  RequestMap: requestMapBehaviour,
};

function together(candidates: (Behaviour | undefined)[]): Behaviour | undefined {
  const guards = candidates.filter((guard) => guard !== undefined);
  if (guards.length < 2) return guards[0];
  return {
    check: (write, after, tx) => guards.flatMap(({ check }) => check?.(write, after, tx) ?? []),
    async beforeWrite(tx, changes) {
      for (const { beforeWrite } of guards) await beforeWrite?.(tx, changes);
    },
    async afterWrite(tx, changes) {
      for (const { afterWrite } of guards) await afterWrite?.(tx, changes);
    },
  };
}

export const ACCESS: Feature = {
  models: ACCESS_MODELS,
  behaviours,
  behaviourFor: (tx, model) => together([stayInScope(tx, model), referToReadable(tx, model), keepAnAdmin(model)]),
};
