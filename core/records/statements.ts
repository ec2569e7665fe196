import { ALONE, copyRows, copyStatement } from '../db/copy.ts';
import { identifier } from '../db/names.ts';
import { type Session, type Statement, tableIn } from '../db/session.ts';
import { StaleRead } from '../db/sql-states.ts';
import { tableOf } from '../db/text-query.ts';
import { referencesFrom } from '../models/constraints.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { DYNAMIC_COLUMN, type DynamicField, dynamicFields, isDynamic, storedJson } from '../models/dynamic-field.ts';
import { type Field, idsOf, type Model } from '../models/model.ts';
import type { Change, Update } from './change.ts';
import { checkingReferencesAtOnce, type HeldTargets } from './reference-check.ts';
import { type Row, storedFields } from './row.ts';

const STAMPS = ['version', 'lastUpdated', 'lastUpdatedBy', '_imported'];

/** What writes one run of changes (see `orderFreeRuns`): a statement for each kind. */
export function statementsFor(session: Session, model: Model, changes: readonly Change[]): Statement[] {
  const created = changes.filter((change) => change.kind === 'create').map(({ after }) => after);
  const updates = netUpdates(changes.filter((change) => change.kind === 'update'));
  const deleted = changes.filter((change) => change.kind === 'delete').map(({ before }) => before);
  const statements: Statement[] = [];
  if (created.length > 0) statements.push(insertRows(session, model, created));
  if (updates.length > 0) statements.push(updateRows(session, model, updates));
  for (const field of model.fields) {
    if (field.list?.kind === 'own' && !field.dynamic)
      statements.push(() => writeLinks(session, field, created, updates));
  }
  if (deleted.length > 0) statements.push(deleteRows(session, model, deleted));
  return statements;
}

/** These fields of a row as a JSON object. Empty ones are left out, unless they are to clear a stored value. */
function dynamicJson(fields: readonly DynamicField[], row: Row, { clearing = false } = {}): string {
  let members = '';
  for (const field of fields) {
    const json = storedJson(field, row[field.name]);
    if (json !== null || clearing) members += `,${JSON.stringify(field.dynamic.key)}:${json}`;
  }
  return `{${members.slice(1)}}`;
}

function withDynamicColumn(rows: Row[], columns: string[], fields: DynamicField[]) {
  return rows.map((row) => {
    const stored: Record<string, unknown> = { [DYNAMIC_COLUMN]: dynamicJson(fields, row) };
    for (const column of columns) stored[column] = row[column];
    return stored;
  });
}

export function insertRows(session: Session, model: Model, rows: Row[], given = ALONE, held?: HeldTargets): Statement {
  const table = tableIn(session, model.name);
  const columns = storedFields(model).flatMap(({ name, dynamic }) => (dynamic ? [] : [name]));
  const dynamic = dynamicFields(model);
  const check = checkingReferencesAtOnce(session, model, rows, held);
  const around = { before: [...given.before, ...check.before], after: [...check.after, ...given.after] };
  const copy =
    dynamic.length === 0
      ? copyStatement(session, table, columns, rows, around)
      : copyStatement(session, table, [...columns, DYNAMIC_COLUMN], withDynamicColumn(rows, columns, dynamic), around);
  return () => copy().then(check.onWritten);
}

/** Several updates of one record become one, from its first state to its last. */
export function netUpdates(updates: Update[]): Update[] {
  const byId = new Map<number, Update>();
  for (const update of updates) {
    const earlier = byId.get(update.before.id);
    const fields = earlier && [...new Set([...earlier.fields, ...update.fields])];
    byId.set(update.before.id, fields ? { ...update, before: earlier.before, fields } : update);
  }
  return [...byId.values()];
}

function updateRows(session: Session, model: Model, updates: Update[]): Statement {
  const { text, values } = updateCommand(session, model, updates);
  return guarded(session, text, values, updates.length);
}

/** It must affect as many rows as there are updates, which are to distinct records. */
export function updateCommand(session: Session, model: Model, updates: Update[]) {
  const changed = new Set<Field>();
  for (const update of updates) for (const field of update.fields) changed.add(field);
  const columns = storedFields(model)
    .filter((field) => !field.dynamic && (changed.has(field) || STAMPS.includes(field.name)))
    .map(({ name, type }) => ({
      name: identifier(name),
      type: DATA_TYPES[type].sql,
      source: `v.${identifier(name)}`,
      values: updates.map(({ after }) => after[name]),
    }));
  if (changed.values().some(isDynamic)) {
    // Merged rather than replaced, because a row's lists may not have been read.
    columns.push({
      name: DYNAMIC_COLUMN,
      type: 'jsonb',
      source: `jsonb_strip_nulls(coalesce(t.${DYNAMIC_COLUMN}, '{}') || v.${DYNAMIC_COLUMN})`,
      values: updates.map(({ after, fields }) => dynamicJson(fields.filter(isDynamic), after, { clearing: true })),
    });
  }
  const read = [
    { name: 'id', type: 'bigint', values: updates.map(({ before }) => before.id) },
    { name: '_read', type: 'integer', values: updates.map(({ before }) => before.version) },
  ];
  const { sql, parameters } = tableOf([...read, ...columns]);
  const settings = columns.map(({ name, source }) => `${name} = ${source}`);
  // An index whose column is not set is searched for dead entries before each page split, and a batch leaves none.
  for (const { table, column } of updates.length > 1 ? referencesFrom(model) : []) {
    const name = identifier(column);
    if (table === model.name && !columns.some((set) => set.name === name)) settings.push(`${name} = t.${name}`);
  }
  const text = `
    update ${tableIn(session, model.name)} t set ${settings.join(', ')}
    from ${sql} v where t.id = v.id and t.version = v._read`;
  return { text, values: parameters };
}

/** A statement that must find all its records, at the versions that were read. */
function guarded(session: Session, text: string, values: unknown[], count: number): Statement {
  return async () => {
    const running = session.client.query(text, values);
    session.onBusy?.();
    if ((await running).rowCount !== count) throw new StaleRead();
  };
}

function deleteRows(session: Session, model: Model, rows: Row[]): Statement {
  const text = `
    delete from ${tableIn(session, model.name)} t using unnest($1::bigint[], $2::integer[]) v(id, version)
    where t.id = v.id and t.version = v.version`;
  return guarded(session, text, [rows.map(({ id }) => id), rows.map(({ version }) => version)], rows.length);
}

async function writeLinks(session: Session, field: Field, created: Row[], updates: Update[]): Promise<void> {
  const table = tableIn(session, field.list?.table ?? '');
  const replaced = updates.filter(({ fields }) => fields.includes(field)).map(({ after }) => after);
  if (replaced.length > 0) {
    await session.client.query(`delete from ${table} where owner = any($1)`, [replaced.map((row) => row.id)]);
  }
  const latest = new Map([...created, ...replaced].map((row) => [row.id, idsOf(row[field.name])]));
  const links = [...latest].flatMap(([owner, targets]) => targets.map((target) => ({ owner, target })));
  if (links.length > 0) await copyRows(session, table, ['owner', 'target'], links);
}
