// PostgreSQL checks a foreign key with a query for each new row, which is a third of what an insert costs.
// One query for all the rows takes the same locks and proves the same.

import pg from 'pg';
import { ALONE, type Around } from '../db/copy.ts';
import { type Session, tableIn } from '../db/session.ts';
import { referencesFrom } from '../models/constraints.ts';
import type { Field, Model } from '../models/model.ts';
import type { Row } from './row.ts';

const MANY_ROWS = 200;
const ROLE = 'session_replication_role';
const MAY_SWITCH = `has_parameter_privilege('${ROLE}', 'set')`;
const ON_INSERT = 4;

const block = (body: string) => `do ${pg.escapeLiteral(`begin ${body} end`)}`;

/** The records of other models that earlier inserts refer to. They stay locked until those commit or are rolled back. */
export type HeldTargets = Map<Field, Set<number>>;

export interface ReferenceCheck extends Around {
  /** To call once the rows are in. */
  onWritten?(): void;
}

function unheldTargets(field: Field, rows: Row[], held: Set<number> | undefined): Set<number> {
  const ids = new Set<number>();
  for (const row of rows) {
    const id = row[field.name];
    if (id !== null && !held?.has(Number(id))) ids.add(Number(id));
  }
  return ids;
}

/**
 * What lets an insert of these rows pass over the foreign keys' triggers. They fire as usual unless all that the rows
 * refer to is there and locked, no other trigger would be passed over, and the database user may switch them off.
 */
export function checkingReferencesAtOnce(
  session: Session,
  model: Model,
  rows: Row[],
  held?: HeldTargets,
): ReferenceCheck {
  const references = referencesFrom(model).filter(({ table }) => table === model.name);
  if (rows.length < MANY_ROWS || references.length === 0) return ALONE;
  const table = tableIn(session, model.name);
  const targets = references.map(({ field }) => ({ field, ids: unheldTargets(field, rows, held?.get(field)) }));
  const allThere = targets.map(({ field, ids }) => {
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
    // Where the triggers fired after all, they took the same locks. The model's own records may yet be deleted.
    onWritten() {
      for (const { field, ids } of targets) {
        if (!held || field.target === model.name) continue;
        const all = held.get(field) ?? new Set();
        for (const id of ids) all.add(id);
        held.set(field, all);
      }
    },
  };
}
