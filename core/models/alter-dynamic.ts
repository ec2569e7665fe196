import { derivedName, identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount, queryPages } from '../db/text-query.ts';
import { domainOf, inTheWay, survivor } from './conversion.ts';
import type { TextFormat } from './data-types.ts';
import { DYNAMIC_COLUMN, type DynamicField, dynamicFields, storedSql } from './dynamic-field.ts';
import type { Field, Model, Scalar } from './model.ts';
import { holdsMany } from './model.ts';

/** Makes the dynamic values of `old` fit `model`, whose table has its new name already. */
export async function alterDynamicFields(
  session: Session,
  old: Model | undefined,
  model: Model,
  sameTarget: (before: Field, after: Field) => boolean,
): Promise<void> {
  const [oldFields, fields] = [dynamicFields(old), dynamicFields(model)];
  if (oldFields.length + fields.length === 0) return;
  const alter = `alter table ${tableIn(session, model.name)}`;
  if (oldFields.length === 0) await session.client.query(`${alter} add ${DYNAMIC_COLUMN} jsonb`);
  const kept = new Map<Field, Field>();
  for (const before of oldFields) {
    const after = fields.find(({ name }) => name === before.name);
    const stays = after && Boolean(before.target) === Boolean(after.target) && sameTarget(before, after);
    if (before.target && !(stays && holdsMany(before) === holdsMany(after))) {
      await session.client.query(`drop index ${tableIn(session, indexName(model, before))}`);
    }
    if (stays) {
      await convertValues(session, model, before, after);
      kept.set(after, before);
    } else {
      const filled = await countRows(session, model, `${storedSql(before)} is not null`);
      if (filled > 0) throw inTheWay(filled, `remove or replace ${model.name}.${before.name}`, 'would lose a value');
    }
  }
  for (const field of fields) {
    const before = kept.get(field);
    if (field.target && !(before && holdsMany(before) === holdsMany(field)))
      await indexReference(session, model, field);
    if (field.nullable || before?.nullable === false) continue;
    const empty = await countRows(session, model, `${storedSql(field)} is null`);
    if (empty > 0) throw inTheWay(empty, `make ${model.name}.${field.name} required`, 'would have no value');
  }
  if (fields.length === 0) await session.client.query(`${alter} drop ${DYNAMIC_COLUMN}`);
}

function countRows(session: Session, model: Model, condition: string): Promise<number> {
  return queryCount(session, `select count(*) from ${tableIn(session, model.name)} where ${condition}`);
}

function indexName(model: Model, { dynamic }: DynamicField): string {
  return derivedName('dynamic', [String(model.id), String(dynamic.definition)]);
}

/** Without it, each delete of a target would read this whole table. */
async function indexReference(session: Session, model: Model, field: DynamicField): Promise<void> {
  const keys = field.list
    ? `using gin (${storedSql(field)} jsonb_path_ops)`
    : `((${storedSql(field, undefined, '->>')}::bigint))`;
  await session.client.query(
    `create index ${identifier(indexName(model, field))} on ${tableIn(session, model.name)} ${keys}`,
  );
}

/** What a stored value becomes, unless some of it would be lost. */
function converted(stored: Scalar | Scalar[], before: Field, after: Field, format: TextFormat) {
  const old = [stored].flat();
  const keepsItems = before.target || domainOf(before) === domainOf(after);
  const items = keepsItems ? old : old.map((item) => survivor(item, before, after, format));
  if (items.includes(undefined)) return undefined;
  if (holdsMany(after)) return items;
  return items.length === 1 ? items[0] : undefined;
}

async function convertValues(session: Session, model: Model, before: DynamicField, after: Field): Promise<void> {
  if (domainOf(before) === domainOf(after) && holdsMany(before) === holdsMany(after)) return;
  const [table, stored] = [tableIn(session, model.name), storedSql(before)];
  const update = `
    update ${table} t set ${DYNAMIC_COLUMN} = jsonb_set(t.${DYNAMIC_COLUMN}, array[$1], v.value)
    from unnest($2::bigint[], $3::jsonb[]) v(id, value) where t.id = v.id`;
  let lost = 0;
  for await (const page of queryPages(session, `select id, ${stored} from ${table} where ${stored} is not null`)) {
    const changed = new Map<unknown, string>();
    for (const [id, json] of page) {
      const old = JSON.parse(json ?? '');
      const value = converted(old, before, after, session.tenant);
      if (value === undefined) lost++;
      else if (JSON.stringify(value) !== JSON.stringify(old)) changed.set(id, JSON.stringify(value));
    }
    if (lost > 0 || changed.size === 0) continue;
    await session.client.query(update, [before.dynamic.key, [...changed.keys()], [...changed.values()]]);
  }
  if (lost > 0) throw inTheWay(lost, `change ${model.name}.${after.name}`, 'would no longer fit');
}
