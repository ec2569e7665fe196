import { identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount, queryPages, queryText } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import { Unreadable } from '../values/unreadable.ts';
import { convert, domainOf, inTheWay, survivor } from './conversion.ts';
import { columnType, DATA_TYPES, readText } from './data-types.ts';
import type { Field, Model } from './model.ts';

export async function addField(session: Session, model: Model, field: Field): Promise<void> {
  const table = tableIn(session, model.name);
  if (!field.list) {
    await session.client.query(`alter table ${table} add ${identifier(field.name)} ${columnType(field)}`);
    if (!field.nullable) await requireField(session, model, field);
  } else if (field.list.kind === 'own') {
    await session.client.query(`
      create table ${tableIn(session, field.list.table)} (
        owner bigint not null references ${table} on delete cascade, target bigint not null, unique (owner, target)
      )`);
  }
}

export async function dropField(session: Session, model: Model, field: Field): Promise<void> {
  if (field.list && field.list.kind !== 'own') return;
  const table = tableIn(session, field.list?.table ?? model.name);
  const filled = await queryCount(
    session,
    `select count(${field.list ? 'distinct owner' : identifier(field.name)}) from ${table}`,
  );
  if (filled > 0) throw inTheWay(filled, `remove or replace ${model.name}.${field.name}`, 'would lose a value');
  await session.client.query(
    field.list ? `drop table ${table}` : `alter table ${table} drop ${identifier(field.name)}`,
  );
}

/** Whether the stored values can stay where they are, perhaps converted. */
export function keepsStorage(before: Field, after: Field, sameTarget: boolean): boolean {
  return before.list?.kind === after.list?.kind && Boolean(before.target) === Boolean(after.target) && sameTarget;
}

export async function alterField(session: Session, model: Model, before: Field, after: Field): Promise<void> {
  const { client } = session;
  if (before.list && after.list) {
    if (after.list.kind !== 'own' || before.list.table === after.list.table) return;
    await client.query(`alter table ${tableIn(session, before.list.table)} rename to ${identifier(after.list.table)}`);
    return;
  }
  const alter = `alter table ${tableIn(session, model.name)}`;
  const column = identifier(after.name);
  if (before.name !== after.name) await client.query(`${alter} rename ${identifier(before.name)} to ${column}`);
  if (domainOf(before) !== domainOf(after)) await refuseLoss(session, model, before, after);
  if (columnType(before) !== columnType(after)) {
    await dropSearchIndexes(session, model);
    if (DATA_TYPES[before.type].family === 'date') await respellDates(session, model, before, after);
    const via = DATA_TYPES[after.type].family === 'number' ? '::text::numeric' : '::text';
    await client.query(
      `${alter} alter ${column} type ${columnType(after)} using ${column}${via}::${columnType(after)}`,
    );
  }
  if (after.nullable && !before.nullable) await client.query(`${alter} alter ${column} drop not null`);
  if (!after.nullable && before.nullable) await requireField(session, model, after);
}

/** PostgreSQL's cast would keep its own spelling of a date, and would not use the tenant's time zone. */
async function respellDates(session: Session, model: Model, before: Field, after: Field): Promise<void> {
  const [table, column] = [tableIn(session, model.name), identifier(after.name)];
  await session.client.query(`alter table ${table} alter ${column} type text`);
  const update = `update ${table} t set ${column} = v.text from unnest($1::bigint[], $2::text[]) v(id, text) where t.id = v.id`;
  for await (const page of queryPages(session, `select id, ${column} from ${table} where ${column} is not null`)) {
    const texts = page.map(([, stored]) =>
      convert(DATA_TYPES[before.type].load(stored ?? '', before), before, after, session.tenant),
    );
    await session.client.query(update, [page.map(([id]) => id), texts]);
  }
}

async function refuseLoss(session: Session, model: Model, before: Field, after: Field): Promise<void> {
  const column = identifier(after.name);
  const values = `select ${column}, count(*) from ${tableIn(session, model.name)} where ${column} is not null group by 1`;
  let lost = 0;
  for await (const page of queryPages(session, values)) {
    for (const [stored, count] of page) {
      const value = DATA_TYPES[before.type].load(stored ?? '', before);
      if (survivor(value, before, after, session.tenant) === undefined) lost += Number(count);
    }
  }
  if (lost > 0) throw inTheWay(lost, `change ${model.name}.${after.name}`, 'would no longer fit');
}

/** Empty records take the default; without one they are in the way. */
async function requireField(session: Session, model: Model, field: Field): Promise<void> {
  const table = tableIn(session, model.name);
  const column = identifier(field.name);
  if (field.defaultText !== undefined && !field.target) {
    const value = readText(field, field.defaultText.trim(), { timeZone: session.tenant.timeZone });
    if (value instanceof Unreadable)
      throw new Refusal(
        'invalid',
        value.code,
        `The default of ${model.name}.${field.name} cannot be used. ${value.message}`,
      );
    await session.client.query(`update ${table} set ${column} = $1 where ${column} is null`, [value]);
  }
  await refuseEmpty(session, model, field);
  await session.client.query(`alter table ${table} alter ${column} set not null`);
}

export async function refuseEmpty(session: Session, model: Model, { name, list }: Field): Promise<void> {
  const isEmpty = list
    ? `not exists (select from ${tableIn(session, list.table)} l where l.${identifier(list.ownerColumn)} = t.id)`
    : `${identifier(name)} is null`;
  const empty = await queryCount(session, `select count(*) from ${tableIn(session, model.name)} t where ${isEmpty}`);
  if (empty > 0) throw inTheWay(empty, `make ${model.name}.${name} required`, 'would have no value');
}

/** The indexes that imports build depend on their columns' types. The next import builds them again. */
async function dropSearchIndexes(session: Session, model: Model): Promise<void> {
  const query = `select indexname from pg_indexes where schemaname = $1 and tablename = $2 and starts_with(indexname, '_find_')`;
  for (const [name] of await queryText(session, query, [session.tenant.schema, model.name])) {
    await session.client.query(`drop index ${tableIn(session, name ?? '')}`);
  }
}
