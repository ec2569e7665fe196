import { type LockMode, lock } from '../db/locks.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../values/unreadable.ts';
import { buildCatalog } from './build-catalog.ts';
import type { BuiltInModel } from './built-in.ts';
import type { FieldDefinition, ModelDefinition } from './definitions.ts';
import { type DynamicDefinition, type DynamicInstance, fieldFor } from './dynamic-field.ts';
import type { Catalog, Field, Model } from './model.ts';

/** Hands out each tenant's catalog. A version number in the database tells every node when its copy is stale. */
export class Catalogs {
  readonly builtIns: readonly BuiltInModel[];
  readonly #latest = new Map<number, Catalog>();

  constructor(builtIns: readonly BuiltInModel[]) {
    this.builtIns = builtIns;
  }

  async current(session: Session): Promise<Catalog> {
    const version = await queryCount(session, `select version from ${tableIn(session, '_catalog')}`);
    let catalog = this.#latest.get(session.tenant.id);
    if (catalog?.version !== version) {
      catalog = buildCatalog(version, await loadDefinitions(session), this.builtIns);
      this.#latest.set(session.tenant.id, catalog);
    }
    return catalog;
  }

  /** The catalog after this transaction's writes. Versions come from a sequence, so a rollback frees none for reuse. */
  async renew(session: Session): Promise<Catalog> {
    const versions = tableIn(session, '_catalog_versions');
    await session.client.query(`update ${tableIn(session, '_catalog')} set version = nextval($1)`, [versions]);
    return this.current(session);
  }
}

/** Whoever uses tables shares this lock, and whoever alters them holds it alone, so no table changes under a query. */
export async function lockCatalog(session: Session, mode: LockMode): Promise<void> {
  const name = `catalog/${session.tenant.id}`;
  if (mode === 'shared') return lock(session, name, mode);
  // Everyone queues behind one who waits here, so it gives up soon when a dry run or an atomic import is in the way.
  await session.client.query(`set local lock_timeout = '8s'`);
  await lock(session, name, mode);
  await session.client.query(`set local lock_timeout = '30s'`);
}

async function loadDefinitions(session: Session): Promise<ModelDefinition[]> {
  const classes = tableIn(session, 'DomainClass');
  const models = await session.client.query<Omit<ModelDefinition, 'fields'>>(
    `select id, "shortName", label, "extInfo" from ${classes} order by id`,
  );
  const fields = await session.client.query<FieldDefinition & { domainClass: number }>(`
    select f.id, f."domainClass", f.name, f.label, f."dataType", t."shortName" as target,
      f.nullable, f.editable, f."defaultValue", f.options, f."extInfo"
    from ${tableIn(session, 'DomainClassField')} f left join ${classes} t on t.id = f."referenceDomain"
    order by f.id`);
  const fieldsOf = Map.groupBy(fields.rows, (field) => field.domainClass);
  const instancesOf = Map.groupBy(await loadInstances(session), (instance) => instance.objectType);
  return models.rows.map((model) => ({
    ...model,
    fields: fieldsOf.get(model.id ?? 0) ?? [],
    dynamicFields: instancesOf
      .get(model.id ?? 0)
      ?.map((instance) => fieldFor(instance.definition, { ...instance, owner: model.shortName })),
  }));
}

async function loadInstances(session: Session) {
  const instances = tableIn(session, 'DynamicFieldInstance');
  // A new tenant's first catalog is what creates this table.
  if ((await queryCount(session, 'select count(to_regclass($1))', [instances])) === 0) return [];
  const { rows } = await session.client.query<DynamicInstance & { objectType: number; definition: DynamicDefinition }>(`
    select i.*, to_jsonb(d) || jsonb_build_object('target', t."shortName") as definition
    from ${instances} i join ${tableIn(session, 'DynamicFieldDefinition')} d on d.id = i."dynamicField"
    left join ${tableIn(session, 'DomainClass')} t on t.id = d."referenceClazz"
    where i.type = 'DOMAIN_OBJECT_FIELD' order by i."displaySequence", i.id`);
  return rows;
}

/** Model names are unique whatever their case, so any case finds one. */
export function findModel(catalog: Catalog, name: string): Model | undefined {
  const lower = name.toLowerCase();
  return catalog.models.get(name) ?? catalog.models.values().find((model) => model.name.toLowerCase() === lower);
}

export function modelNamed(catalog: Catalog, name: string): Model {
  const model = findModel(catalog, name);
  if (!model) throw new Refusal('missing', 'unknown_model', `There is no model named ${quoted(name)}.`);
  return model;
}

export function targetOf(catalog: Catalog, field: Field): Model {
  return modelNamed(catalog, field.target ?? '');
}

export function fieldOf(model: Model, name: string): Field {
  const field = model.fieldsByName.get(name);
  if (!field) throw new Refusal('invalid', 'unknown_field', `${model.name} has no field ${quoted(name)}.`);
  return field;
}

export function modelWithId({ catalog }: { catalog: Catalog }, id: unknown): Model | undefined {
  return catalog.models.values().find((model) => model.id === id);
}
