import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import { suggestion } from '../models/spelling.ts';
import { ADMIN_ROLES } from '../records/admin-written.ts';
import { sets } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { EVERY_USER } from './audience.ts';
import { authoritiesIn } from './role-names.ts';

const COLUMN = 'enableRoles';

/** A warning and no refusal, because the role may be made later. */
async function warnOfUnknownRoles(tx: Tx): Promise<Behaviour> {
  const stored = await queryText(tx, `select authority from ${tableIn(tx, 'Role')} order by id`);
  const known = [...new Set([...stored.map(([authority]) => String(authority)), ...ADMIN_ROLES, EVERY_USER])];
  return {
    warn: (change) =>
      authoritiesIn(sets(change, COLUMN) ? String(change.after?.[COLUMN] ?? '') : '')
        .filter((role) => !known.includes(role))
        .map((role) => ({
          column: COLUMN,
          code: 'unknown_role',
          message: `There is no role ${quoted(role)}, so nobody has it.${suggestion(role, known)}`,
        })),
  };
}

export const ENABLE_ROLES: Feature = {
  behaviourFor: (tx, model) => (model.builtIn && model.fieldsByName.has(COLUMN) ? warnOfUnknownRoles(tx) : undefined),
};
