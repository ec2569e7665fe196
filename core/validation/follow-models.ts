import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { modelWithId } from '../models/catalog.ts';
import { can } from '../records/actor.ts';
import type { Change } from '../records/change.ts';
import type { Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { quoted } from '../values/unreadable.ts';
import { exactJson } from './arguments.ts';
import { checkCustomRule, checkDynamicRules } from './check-rules.ts';
import { fieldRulesOf, tablesNamedBy } from './rules-of.ts';
import { codeTableNames, customRules, definingRecord, exactFieldInfos } from './stored-rules.ts';

/** A field's new name by its model's id and its old name. */
type Renaming = (model: unknown, name: string) => string;

function renamingOf(changes: Change[]): Renaming {
  return (model, name) => {
    const change = changes.find(({ before }) => before && before.domainClass === model && before.name === name);
    return String(change?.after?.name ?? name);
  };
}

/** Edits a rule's arguments in place, and says whether it did. */
function renameControlling(
  given: { ControllingField?: unknown } | undefined,
  rename: (name: string) => string,
): boolean {
  const name = given?.ControllingField;
  if (!given || typeof name !== 'string' || rename(name.trim()) === name.trim()) return false;
  given.ControllingField = rename(name.trim());
  return true;
}

async function renameInBaseRules(tx: Tx, changes: Change[], renaming: Renaming): Promise<boolean> {
  const renamed = changes.filter(({ before, after }) => before && after && before.name !== after.name);
  let wrote = false;
  for (const id of new Set(renamed.map(({ before }) => before?.domainClass))) {
    const model = modelWithId(tx, id);
    for (const [field, info] of model ? await exactFieldInfos(tx, model) : []) {
      const rules = Array.isArray(info?.rules) ? info.rules : [];
      if (!rules.map((each) => renameControlling(each.arguments, (old) => renaming(id, old))).includes(true)) continue;
      const [table, record] = definingRecord(field);
      const update = `update ${tableIn(tx, table)} set "extInfo" = $2, version = version + 1 where id = $1`;
      await tx.client.query(update, [record, JSON.stringify(info)]);
      wrote = true;
    }
  }
  return wrote;
}

/** Custom rules follow their field's name and go when it goes. A change that would break one is refused. */
async function settleCustomRules(tx: Tx, renaming: Renaming): Promise<boolean> {
  const table = tableIn(tx, 'ValidationRule');
  let wrote = false;
  for (const stored of await customRules(tx)) {
    const model = modelWithId(tx, stored.domainClass);
    const fieldName = renaming(stored.domainClass, stored.fieldName);
    if (!model?.fieldsByName.has(fieldName)) {
      await tx.client.query(`delete from ${table} where id = $1`, [stored.id]);
      wrote = true;
      continue;
    }
    const given = exactJson(stored.arguments);
    const text = renameControlling(given, (old) => renaming(model.id, old)) ? JSON.stringify(given) : stored.arguments;
    const [problem] = checkCustomRule({ ...stored, fieldName, arguments: text }, model, tx.tenant.timeZone);
    if (problem) {
      const rule = `ValidationRule ${stored.id} (${stored.rule} on ${model.name}.${stored.fieldName})`;
      throw new Refusal('conflict', 'referenced', `Change or delete ${rule} first. It would break: ${problem.message}`);
    }
    if (fieldName === stored.fieldName && text === stored.arguments) continue;
    const update = `update ${table} set "fieldName" = $2, arguments = $3, version = version + 1 where id = $1`;
    await tx.client.query(update, [stored.id, fieldName, text]);
    wrote = true;
  }
  return wrote;
}

/** Runs once the catalog shows the change to DomainClassField records. */
export async function followFields(tx: Tx, changes: Change[]): Promise<void> {
  if (changes.every(({ kind }) => kind === 'create')) return;
  const renaming = renamingOf(changes);
  const wrote = [await renameInBaseRules(tx, changes, renaming), await settleCustomRules(tx, renaming)];
  if (wrote.includes(true)) await renewCatalog(tx);
}

/** Runs once the catalog shows a change to dynamic fields, whose names are fixed. */
export async function followDynamicFields(tx: Tx): Promise<void> {
  for (const model of tx.catalog.models.values()) await checkDynamicRules(tx, model);
  if (await settleCustomRules(tx, (_, name) => name)) await renewCatalog(tx);
}

export async function keepTablesInUse(tx: Tx, changes: Change[]): Promise<void> {
  const left = await codeTableNames(tx);
  const gone = changes.flatMap(({ before }) =>
    before && !left.includes(String(before.name)) ? String(before.name) : [],
  );
  if (gone.length === 0) return;
  for (const model of tx.catalog.models.values()) {
    for (const each of await fieldRulesOf(tx, model)) {
      const name = gone.find((table) => tablesNamedBy([each]).includes(table));
      if (name === undefined) continue;
      const user = can(tx.actor, 'GET', model.name) ? `A rule of ${model.name}.${each.field.name}` : 'A rule';
      throw new Refusal(
        'conflict',
        'referenced',
        `${user} names the code table ${quoted(name)}. Change or delete it first.`,
      );
    }
  }
}
