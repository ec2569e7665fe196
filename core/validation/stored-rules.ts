import { tableIn } from '../db/session.ts';
import type { Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { exactJson } from './arguments.ts';
import type { CodeTable } from './rule.ts';

/** A ValidationRule record. */
export interface CustomRule {
  id: number;
  domainClass: number;
  fieldName: string;
  rule: string;
  arguments: string | null;
  active: boolean;
}

/** Those of one model, or all. */
export async function customRules(tx: Tx, model?: Model): Promise<CustomRule[]> {
  const query = `
    select id, "domainClass", "fieldName", rule, arguments, active from ${tableIn(tx, 'ValidationRule')}
    where $1::bigint is null or "domainClass" = $1 order by id`;
  return (await tx.client.query<CustomRule>(query, [model?.id ?? null])).rows;
}

/** The record that holds a field's `extInfo`. */
export function definingRecord({ id, dynamic }: Field): [model: string, id: number | undefined] {
  return dynamic ? ['DynamicFieldInstance', dynamic.instance] : ['DomainClassField', id];
}

/**
 * The `extInfo` of the fields that have base rules. The catalog's copy has been through floats,
 * which would change a bound such as 9007199254740993, so it is read again here.
 */
export async function exactFieldInfos(tx: Tx, model: Model): Promise<Map<Field, { rules?: unknown } | undefined>> {
  const infos = new Map<Field, { rules?: unknown } | undefined>();
  const ruled = model.fields.filter(({ rules }) => rules !== undefined);
  for (const [table, fields] of Map.groupBy(ruled, (field) => definingRecord(field)[0])) {
    const ids = fields.map((field) => definingRecord(field)[1]);
    const query = `select id, "extInfo" from ${tableIn(tx, table)} where id = any($1)`;
    const { rows } = await tx.client.query<{ id: number; extInfo: string | null }>(query, [ids]);
    for (const { id, extInfo } of rows) infos.set(fields[ids.indexOf(id)] as Field, exactJson(extInfo));
  }
  return infos;
}

export async function codeTableNames(tx: Tx): Promise<string[]> {
  const { rows } = await tx.client.query<{ name: string }>(`select name from ${tableIn(tx, 'CodeTable')} order by 1`);
  return rows.map(({ name }) => name);
}

export async function loadCodeTables(tx: Tx, names: readonly unknown[]): Promise<Map<string, CodeTable>> {
  const tables = new Map<string, Map<string, boolean>>();
  if (names.length === 0) return tables;
  const query = `
    select t.name, v.code, v.obsolete
    from ${tableIn(tx, 'CodeTable')} t left join ${tableIn(tx, 'CodeTableValue')} v on v."codeTable" = t.id
    where t.name = any($1) order by v.id`;
  const { rows } = await tx.client.query<{ name: string; code: string | null; obsolete: boolean }>(query, [names]);
  for (const { name, code, obsolete } of rows) {
    const codes = tables.get(name) ?? new Map<string, boolean>();
    if (code !== null) codes.set(code, obsolete === true);
    tables.set(name, codes);
  }
  return tables;
}
