import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { alterTables } from './alter-tables.ts';
import { buildCatalog } from './build-catalog.ts';
import { definitionOf } from './built-in.ts';
import { type Catalogs, lockCatalog } from './catalog.ts';
import type { ModelDefinition } from './definitions.ts';
import { META_MODELS } from './meta-models.ts';
import type { Catalog } from './model.ts';

/** Brings a tenant's built-in models, their records and their tables, up to this release. Needs a transaction. */
export async function installBuiltIns(session: Session, catalogs: Catalogs): Promise<void> {
  const isNew = (await queryCount(session, 'select count(to_regclass($1))', [tableIn(session, 'DomainClass')])) === 0;
  const before = isNew ? await createMetaTables(session) : await catalogs.current(session);
  if ((await storeDefinitions(session, catalogs.builtIns.map(definitionOf))) === 0) return;
  await lockCatalog(session, 'exclusive');
  await alterTables(session, before, await catalogs.renew(session));
}

async function createMetaTables(session: Session): Promise<Catalog> {
  const catalog = buildCatalog(0, META_MODELS.map(definitionOf), META_MODELS);
  await alterTables(session, buildCatalog(0, [], []), catalog);
  return catalog;
}

/** Returns how many records it had to write. Labels stay as the tenant has them. */
async function storeDefinitions(session: Session, models: ModelDefinition[]): Promise<number> {
  const [classes, fields] = [tableIn(session, 'DomainClass'), tableIn(session, 'DomainClassField')];
  const allFields = models.flatMap((model) => model.fields.map((field) => ({ ...field, model: model.shortName })));
  const storedModels = await session.client.query(
    `insert into ${classes} ("shortName", "fullName", label, "extInfo", "isSystem")
     select "shortName", "shortName", label, "extInfo", true
     from json_to_recordset($1) as wanted("shortName" text, label text, "extInfo" text)
     where not exists (select from ${classes} c where (c."shortName", c."extInfo") = (wanted."shortName", wanted."extInfo"))
     on conflict ("shortName") do update set "extInfo" = excluded."extInfo"`,
    [JSON.stringify(models)],
  );
  const settings = [
    '"dataType"',
    '"referenceDomain"',
    'nullable',
    'editable',
    '"defaultValue"',
    'options',
    '"extInfo"',
  ];
  const settingsOf = (alias: string) => settings.map((column) => `${alias}.${column}`).join(', ');
  const storedFields = await session.client.query(
    `with wanted as (
       select f.*, owner.id as "domainClass", target.id as "referenceDomain"
       from rows from (json_to_recordset($1) as (
         model text, name text, label text, "dataType" text, target text, nullable boolean, editable boolean,
         "defaultValue" text, options text, "extInfo" text
       )) with ordinality f
       join ${classes} owner on owner."shortName" = f.model
       left join ${classes} target on target."shortName" = f.target
     )
     insert into ${fields} ("domainClass", name, label, ${settings.join(', ')})
     select "domainClass", name, label, ${settingsOf('wanted')} from wanted
     where not exists (
       select from ${fields} f where (f."domainClass", f.name) = (wanted."domainClass", wanted.name)
       and (${settingsOf('f')}) is not distinct from (${settingsOf('wanted')})
     )
     order by ordinality
     on conflict ("domainClass", name) do update set (${settings.join(', ')}) = (${settingsOf('excluded')})`,
    [JSON.stringify(allFields)],
  );
  return (storedModels.rowCount ?? 0) + (storedFields.rowCount ?? 0);
}
