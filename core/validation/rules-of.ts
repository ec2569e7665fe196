import type { Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { exactJson } from './arguments.ts';
import { orBadRule, type ParsedRule, parseBaseRules, parseRule } from './parse-rule.ts';
import { BadRule } from './rule.ts';
import { customRules, exactFieldInfos } from './stored-rules.ts';

export interface FieldRule {
  field: Field;
  parsed: ParsedRule | BadRule;
}

/** Like `perCatalog`, but a model at a time, so that an edit does not make the next write load every code table. */
export function perModel<T>(load: (tx: Tx, model: Model) => Promise<T>): (tx: Tx, model: Model) => Promise<T> {
  const cacheOf = perCatalog(async () => new WeakMap<Model, T>());
  return async (tx, model) => {
    const kept = await cacheOf(tx);
    if (!kept.has(model)) kept.set(model, await load(tx, model));
    return kept.get(model) as T;
  };
}

/** All of a model's base rules, and then its active custom rules. */
export const fieldRulesOf = perModel(async (tx, model): Promise<FieldRule[]> => {
  const infos = await exactFieldInfos(tx, model);
  const rules = model.fields.flatMap((field) =>
    parseBaseRules(field, infos.get(field)?.rules).map((parsed) => ({ field, parsed })),
  );
  for (const { fieldName, rule, arguments: text, active } of await customRules(tx, model)) {
    const field = model.fieldsByName.get(fieldName);
    if (!active || !field) continue;
    rules.push({ field, parsed: orBadRule(() => parseRule(field, { rule, arguments: exactJson(text) })) });
  }
  return rules;
});

/**
 * The rules of each field that has any, base rules first. Lists are arrays of text, IsNumber's bounds are text and
 * its Precision is `{ digits, decimals }`, and MaxLength's MaxAllowed is a number.
 */
export async function rulesOf(
  tx: Tx,
  model: Model,
): Promise<Map<Field, { rule: string; arguments: Record<string, unknown> }[]>> {
  const rules = new Map<Field, Omit<ParsedRule, 'entry'>[]>();
  for (const { field, parsed } of await fieldRulesOf(tx, model)) {
    if (parsed instanceof BadRule) continue;
    rules.set(field, [...(rules.get(field) ?? []), { rule: parsed.rule, arguments: parsed.arguments }]);
  }
  return rules;
}

/** The code tables that these rules name. */
export function tablesNamedBy(rules: readonly FieldRule[]): unknown[] {
  return rules.flatMap(({ parsed }) => (parsed instanceof BadRule ? [] : (parsed.arguments.TableName ?? [])));
}
