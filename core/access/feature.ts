import type { Behaviour, Feature } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { ACCESS_MODELS } from './access-models.ts';
import { accountBehaviour } from './accounts.ts';
import { keepAnAdmin } from './last-admin.ts';
import { organizationBehaviour, stayInScope } from './organizations.ts';
import { referToReadable } from './references.ts';
import { requestMapBehaviour } from './request-maps.ts';
import { authorityOf, ROLE_PREFIX } from './role-names.ts';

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
