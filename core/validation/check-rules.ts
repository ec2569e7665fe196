import type { Problem } from '../errors.ts';
import { fieldInfoSchema, optionsSchema } from '../models/definitions.ts';
import type { DataTypeName, Field, Model, Values } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Change } from '../records/change.ts';
import type { Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import { quoted } from '../values/unreadable.ts';
import { exactJson, nameArgument } from './arguments.ts';
import { orBadRule, parseBaseRules, parseRule, repeatedRule, ruleFor } from './parse-rule.ts';
import { BadRule } from './rule.ts';
import { fieldNamed } from './rules/presence.ts';
import { type CustomRule, codeTableNames, customRules, exactFieldInfos } from './stored-rules.ts';

function ruleProblem(column: string | null, message: string): Problem {
  return { column, code: 'invalid_rule', message };
}

/** The field that a DomainClassField record defines, as far as rules care. */
function fieldFrom(record: Values): Field {
  const { precision, scale } = fieldInfoSchema.parse(JSON.parse(String(record.extInfo)));
  const options = optionsSchema.parse(JSON.parse(String(record.options ?? '[]')));
  const name = String(record.name);
  return {
    name,
    label: name,
    type: record.dataType as DataTypeName,
    nullable: true,
    editable: true,
    unique: false,
    precision,
    scale,
    options: options.length > 0 ? options : undefined,
  };
}

/** Other fields and code tables may not exist yet, so their names are not looked up. */
function baseRuleProblems(field: Field, written: unknown, timeZone: string): Problem[] {
  const rules = parseBaseRules(field, written);
  const faults = rules
    .map((each) =>
      each instanceof BadRule ? each : orBadRule(() => each.entry.compile(each.arguments, { field, timeZone })),
    )
    .filter((result) => result instanceof BadRule)
    .map(({ message }) => message);
  const repeated = repeatedRule(
    field.name,
    rules.flatMap((each) => (each instanceof BadRule ? [] : each.rule)),
  );
  return [...faults, ...(repeated ? [repeated] : [])].map((message) => ruleProblem('extInfo', message));
}

/** What is wrong with a DomainClassField record's rules. */
export function checkBaseRules(record: Values, timeZone: string): Problem[] {
  const written = exactJson(record.extInfo)?.rules;
  return written === undefined ? [] : baseRuleProblems(fieldFrom(record), written, timeZone);
}

/** A dynamic field's type and rules are in two records, so they are checked where they meet: in the catalog. */
export async function checkDynamicRules(tx: Tx, model: Model): Promise<void> {
  if (!model.fields.some(({ dynamic, rules }) => dynamic && rules !== undefined)) return;
  for (const [field, info] of await exactFieldInfos(tx, model)) {
    const problems = field.dynamic ? baseRuleProblems(field, info?.rules, tx.tenant.timeZone) : [];
    if (problems.length > 0) throw refusalFor(problems);
  }
}

/** What is wrong with a ValidationRule record, under the column to correct. */
export function checkCustomRule(record: Values | CustomRule, model: Model, timeZone: string): Problem[] {
  if (model.readOnly)
    return [ruleProblem('domainClass', `${model.name} is written by Millrace alone and takes no rules.`)];
  const field = orBadRule(() => fieldNamed(model, String(record.fieldName)));
  if (field instanceof BadRule) return [ruleProblem('fieldName', field.message)];
  const entry = orBadRule(() => ruleFor(field, String(record.rule)));
  if (entry instanceof BadRule) return [ruleProblem('rule', entry.message)];
  const check = orBadRule(() => {
    const parsed = parseRule(field, { rule: record.rule, arguments: exactJson(record.arguments) });
    return entry.compile(parsed.arguments, { field, model, timeZone });
  });
  return check instanceof BadRule ? [ruleProblem('arguments', check.message)] : [];
}

/** What only the database can tell about the custom rules that were just written. */
export async function checkAgainstStored(tx: Tx, changes: Change[]): Promise<void> {
  const setOf = ({ domainClass, fieldName }: Values | CustomRule) => `${domainClass}/${fieldName}`;
  const sets = Map.groupBy(
    (await customRules(tx)).filter(({ active }) => active),
    setOf,
  );
  const tables = await codeTableNames(tx);
  for (const { after } of changes) {
    if (!after) continue;
    const repeated = repeatedRule(
      String(after.fieldName),
      (sets.get(setOf(after)) ?? []).map(({ rule }) => rule),
    );
    if (repeated) throw refusalFor([ruleProblem('rule', repeated)]);
    if (after.rule !== 'CodeTable') continue;
    const name = nameArgument.parse(exactJson(after.arguments).TableName);
    if (tables.includes(name)) continue;
    const message = `There is no code table ${quoted(name)}.${suggestion(name, tables) || ' Create it first.'}`;
    throw refusalFor([ruleProblem('arguments', message)]);
  }
}
