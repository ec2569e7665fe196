import { identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { alterDynamicFields } from './alter-dynamic.ts';
import { addField, alterField, dropField, keepsStorage, refuseEmpty } from './alter-field.ts';
import { AUDIT_COLUMNS } from './audit-fields.ts';
import { type Constraint, constraintsOf, type UniqueKey } from './constraints.ts';
import { inTheWay } from './conversion.ts';
import { columnType } from './data-types.ts';
import { staticFields } from './dynamic-field.ts';
import type { Catalog, Field, Model } from './model.ts';
import { keepCount } from './record-counts.ts';

/** The same record in another catalog. Only the first tables of a tenant exist before their records and have no id. */
function twin<T extends { id?: number; name: string }>(item: T, others: readonly T[]): T | undefined {
  return others.find((other) => (item.id && other.id ? item.id === other.id : item.name === other.name));
}

function managed(catalog: Catalog): Model[] {
  return [...catalog.models.values()].filter((model) => !model.readOnly);
}

function requiredLists(model: Model | undefined): Field[] {
  return staticFields(model).filter(({ list, nullable }) => list && !nullable);
}

function constraintsIn(models: Model[]): Map<string, Constraint> {
  return new Map(models.flatMap(constraintsOf).map((constraint) => [constraint.name, constraint]));
}

/** Makes the tables of `before` into those of `after`, or refuses where that would lose data. Needs a transaction. */
export async function alterTables(session: Session, before: Catalog, after: Catalog): Promise<void> {
  const [oldModels, newModels] = [managed(before), managed(after)];
  const [oldConstraints, newConstraints] = [constraintsIn(oldModels), constraintsIn(newModels)];
  for (const [name, constraint] of oldConstraints) {
    if (!newConstraints.has(name)) await dropConstraint(session, constraint);
  }
  for (const model of oldModels) if (!twin(model, newModels)) await dropModel(session, model);
  for (const model of newModels) {
    const old = twin(model, oldModels);
    if (!old) {
      await createTable(session, model);
      continue;
    }
    if (old.name !== model.name) {
      await session.client.query(`alter table ${tableIn(session, old.name)} rename to ${identifier(model.name)}`);
    }
    await alterFields(session, { catalog: before, model: old }, { catalog: after, model });
  }
  // A list may be kept in another model's table, so it is checked once all tables are there.
  for (const model of newModels) {
    const oldLists = requiredLists(twin(model, oldModels));
    for (const list of requiredLists(model)) if (!twin(list, oldLists)) await refuseEmpty(session, model, list);
  }
  for (const [name, constraint] of newConstraints) {
    if (oldConstraints.has(name)) continue;
    // A table that was made just now has no records to be in the way.
    if (constraint.kind === 'unique' && twin(constraint.model, oldModels)) await refuseTwins(session, constraint);
    await addConstraint(session, constraint);
  }
}

async function createTable(session: Session, model: Model): Promise<void> {
  const fields = staticFields(model);
  const columns = fields
    .filter(({ list }) => !list)
    .map((field) => `${identifier(field.name)} ${columnType(field)}${field.nullable ? '' : ' not null'}`);
  await session.client.query(`create table ${tableIn(session, model.name)} (${[AUDIT_COLUMNS, ...columns]})`);
  await keepCount(session, model);
  for (const field of fields) if (field.list) await addField(session, model, field);
  await alterDynamicFields(session, undefined, model, () => true);
}

async function alterFields(
  session: Session,
  before: { catalog: Catalog; model: Model },
  { catalog, model }: { catalog: Catalog; model: Model },
): Promise<void> {
  const sameTarget = (old: Field, field: Field) => {
    const oldTarget = before.catalog.models.get(old.target ?? '');
    return !oldTarget || twin(oldTarget, [...catalog.models.values()])?.name === field.target;
  };
  const fields = staticFields(model);
  const kept = new Set<string>();
  for (const old of staticFields(before.model)) {
    const field = twin(old, fields);
    if (field && keepsStorage(old, field, sameTarget(old, field))) {
      await alterField(session, model, old, field);
      kept.add(field.name);
    } else {
      await dropField(session, model, old);
    }
  }
  for (const field of fields) if (!kept.has(field.name)) await addField(session, model, field);
  await alterDynamicFields(session, before.model, model, sameTarget);
}

export async function refuseFilledModel(session: Session, model: Model): Promise<void> {
  const records = await queryCount(session, `select count(*) from ${tableIn(session, model.name)}`);
  if (records > 0) throw inTheWay(records, `remove the model ${model.name}`, 'would be lost');
}

async function dropModel(session: Session, model: Model): Promise<void> {
  await refuseFilledModel(session, model);
  for (const field of staticFields(model)) await dropField(session, model, field);
  await session.client.query(`drop table ${tableIn(session, model.name)}`);
}

async function dropConstraint(session: Session, constraint: Constraint): Promise<void> {
  if (constraint.kind === 'reference') {
    const table = tableIn(session, constraint.table);
    await session.client.query(`alter table ${table} drop constraint ${identifier(constraint.name)}`);
  }
  await session.client.query(`drop index ${tableIn(session, constraint.name)}`);
}

async function addConstraint(session: Session, constraint: Constraint): Promise<void> {
  const name = identifier(constraint.name);
  if (constraint.kind === 'reference') {
    const [table, column] = [tableIn(session, constraint.table), identifier(constraint.column)];
    const target = tableIn(session, constraint.field.target ?? '');
    await session.client.query(`
      alter table ${table} add constraint ${name} foreign key (${column}) references ${target};
      create index ${name} on ${table} (${column})`);
    return;
  }
  const table = tableIn(session, constraint.model.name);
  await session.client.query(`create unique index ${name} on ${table} (${columnsOf(constraint)})`);
}

function columnsOf({ fields }: UniqueKey): string {
  return fields.map((field) => identifier(field.name)).join(', ');
}

async function refuseTwins(session: Session, constraint: UniqueKey): Promise<void> {
  const { model, fields } = constraint;
  const table = tableIn(session, model.name);
  const columns = columnsOf(constraint);
  const twins = await queryCount(
    session,
    `select sum(n) from (
       select count(*) as n from ${table} where (${columns}) is not null group by ${columns} having count(*) > 1
     ) twins`,
  );
  const key = fields.map((field) => field.name).join(', ');
  if (twins > 0) throw inTheWay(twins, `make ${key} unique in ${model.name}`, 'would share a value');
}
