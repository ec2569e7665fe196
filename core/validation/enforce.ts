import type { Problem } from '../errors.ts';
import type { Field, Model } from '../models/model.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { loadDefaults } from '../records/defaults.ts';
import { loadLists } from '../records/find.ts';
import { refusalFor } from '../records/refusals.ts';
import type { Row } from '../records/row.ts';
import { orBadRule } from './parse-rule.ts';
import { BadRule, type Check, isTouched, type Subject } from './rule.ts';
import { fieldRulesOf, perModel, tablesNamedBy } from './rules-of.ts';
import { loadCodeTables } from './stored-rules.ts';

interface Compiled {
  field: Field;
  check: Check;
  /** Needs a list even when the write leaves it alone. */
  readsList: boolean;
}

/** A rule that cannot run fails the writes it was meant to judge, since passing them would hide the fault. */
function failing(field: Field, fault: BadRule): Check {
  const message = `${field.label} cannot be checked until its rule is corrected: ${fault.message}`;
  return ({ change }) => (isTouched(change, field) ? { column: field.name, code: 'invalid_rule', message } : undefined);
}

const compiledFor = perModel(async (tx, model): Promise<Compiled[]> => {
  const rules = await fieldRulesOf(tx, model);
  const codeTables = await loadCodeTables(tx, tablesNamedBy(rules));
  const { timeZone } = tx.tenant;
  return rules.map(({ field, parsed }) => {
    if (parsed instanceof BadRule) return { field, check: failing(field, parsed), readsList: false };
    const check = orBadRule(() => parsed.entry.compile(parsed.arguments, { field, model, codeTables, timeZone }));
    const readsList = field.list !== undefined && parsed.rule === 'HasControllingField';
    return { field, check: check instanceof BadRule ? failing(field, check) : check, readsList };
  });
});

function isAmong(problems: Problem[], { column, message }: Problem): boolean {
  return problems.some((other) => other.column === column && other.message === message);
}

function problemsOf(rules: readonly Compiled[], subject: Subject): Problem[] {
  const problems: Problem[] = [];
  for (const { check } of rules) {
    const problem = check(subject);
    if (problem && !isAmong(problems, problem)) problems.push(problem);
  }
  return problems;
}

/** An update that changes only the controlling field comes without the list that depends on it. */
async function checkStoredLists(tx: Tx, changes: Change[], rules: readonly Compiled[]): Promise<void> {
  for (const each of rules) {
    const { name } = each.field;
    const updates = changes
      .filter((change) => change.kind === 'update')
      .filter(({ after }) => after[name] === undefined);
    const rows = updates.map(({ after }) => ({ ...after }));
    await loadLists(tx, rows, [each.field]);
    for (const [index, update] of updates.entries()) {
      const after = rows[index] ?? update.after;
      const before = { ...update.before, [name]: after[name] };
      const problem = each.check({
        change: { ...update, before, after },
        write: { kind: 'update', before, values: {} },
        tx,
        defaults: new Map(),
      });
      if (problem) throw refusalFor([problem]);
    }
  }
}

export async function enforceRules(tx: Tx, model: Model): Promise<Behaviour | undefined> {
  const rules = await compiledFor(tx, model);
  if (rules.length === 0) return undefined;
  const defaults = await loadDefaults(tx, model);
  const listRules = rules.filter(({ readsList }) => readsList);
  return {
    validate: (change, write, tx) =>
      change.kind === 'delete' || write.kind === 'delete' ? [] : problemsOf(rules, { change, write, tx, defaults }),
    admits(tx, fields) {
      if (!rules.every(({ check }) => check.isLocal)) return undefined;
      const due = rules.filter(({ field }) => fields.includes(field));
      // As the values of a new record, they all count as changed.
      return (values) => {
        const subject: Subject = {
          change: { kind: 'create', after: values as Row },
          write: { kind: 'create', values },
          tx,
          defaults,
        };
        return !due.some(({ check }) => check(subject));
      };
    },
    beforeWrite: listRules.length > 0 ? (tx, changes) => checkStoredLists(tx, changes, listRules) : undefined,
  };
}
