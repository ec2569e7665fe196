// PostgreSQL checks a foreign key with a query for each new row, which is a third of what an insert costs.
// One query for all the rows takes the same locks and proves the same.

import pg from 'pg';
import { ALONE, type Around } from '../db/copy.ts';
import { type Session, tableIn } from '../db/session.ts';
import { referencesFrom } from '../models/constraints.ts';
import type { Model } from '../models/model.ts';
import type { Row } from './row.ts';

const MANY_ROWS = 200;
const ROLE = 'session_replication_role';
const MAY_SWITCH = `has_parameter_privilege('${ROLE}', 'set')`;
const ON_INSERT = 4;

const block = (body: string) => `do ${pg.escapeLiteral(`begin ${body} end`)}`;

/**
 * What lets an insert of these rows pass over the foreign keys' triggers. They fire as usual unless all that the rows
 * refer to is there and locked, no other trigger would be passed over, and the database user may switch them off.
 */
export function checkingReferencesAtOnce(session: Session, model: Model, rows: Row[]): Around {
  const references = referencesFrom(model).filter(({ table }) => table === model.name);
  if (rows.length < MANY_ROWS || references.length === 0) return ALONE;
  const table = tableIn(session, model.name);
  const allThere = references.map(({ field }) => {
    const ids = new Set<number>();
    for (const row of rows) if (row[field.name] !== null) ids.add(Number(row[field.name]));
    const locked = `select from ${tableIn(session, field.target ?? '')} where id = any('{${[...ids]}}') for key share`;
    return `(select count(*) from (${locked}) locked) = ${ids.size}`;
  });
  const otherTriggers = `
    select from pg_trigger t left join pg_constraint c on c.oid = t.tgconstraint and c.contype = 'f'
    where t.tgrelid = ${pg.escapeLiteral(table)}::regclass and t.tgtype & ${ON_INSERT} > 0 and t.tgenabled not in ('A', 'D')
      and coalesce(c.conname, '') not in (${references.map(({ name }) => pg.escapeLiteral(name))})`;
  return {
    before: [
      block(`
      lock table ${table} in row exclusive mode;
      if not ${MAY_SWITCH} or exists (${otherTriggers}) then return; end if;
      if ${allThere.join(' and ')} then set local ${ROLE} = replica; end if;`),
    ],
    after: [block(`if ${MAY_SWITCH} then set local ${ROLE} to default; end if;`)],
  };
}
