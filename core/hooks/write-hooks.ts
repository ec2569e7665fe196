import { Refusal } from '../errors.ts';
import { logicById, type RunResult, SandboxLost } from '../logic/run-logic.ts';
import { AUDIT_FIELDS, ID_FIELD } from '../models/audit-fields.ts';
import { dynamicFields } from '../models/dynamic-field.ts';
import type { Field, Model } from '../models/model.ts';
import { type Change, recordOf, type Write } from '../records/change.ts';
import type { HookResult, ObjectHook, Tx } from '../records/context.ts';
import { valuesFromJson } from '../records/from-json.ts';
import type { Row } from '../records/row.ts';
import { NeedsRowOrder } from '../records/run-hooks.ts';
import { valueToJson } from '../records/to-json.ts';
import { type Column, columnOf, type RunColumns } from '../sandbox/isolate/columns.ts';
import { type Hook, noteOf, problemOf, runHook } from './hook.ts';
import { namedFields } from './named-fields.ts';

const reference = (id: number) => ({ id });

function fieldColumn(field: Field, rows: Row[]): Column {
  const { name } = field;
  if (field === ID_FIELD) return columnOf(rows.map(({ id }) => id || null));
  if (field.list || field.multiple) return { each: rows.map((row) => valueToJson(field, row[name], reference)) };
  const values = rows.map((row) => row[name] ?? null);
  return field.target ? { ids: values } : columnOf(values);
}

/** As the API shows them, but without labels: in a batch, they could belong to records that are not written yet. */
function variablesOf(code: string, model: Model, kind: Write['kind'], changes: Change[]): RunColumns['properties'] {
  const shown = [...AUDIT_FIELDS, ...model.fields.filter(({ secret }) => !secret)];
  const objectsIn = (variable: string, rows: Row[]) => ({
    properties: Object.fromEntries(
      namedFields(code, variable, shown).map((field) => [field.name, fieldColumn(field, rows)]),
    ),
  });
  const rows = changes.map(recordOf);
  if (kind === 'delete') return { object: objectsIn('object', rows) };
  if (kind === 'update') {
    const before = changes.map((change) => change.before as Row);
    return { oldObject: objectsIn('oldObject', before), newObject: objectsIn('newObject', rows) };
  }
  const items = dynamicFields(model).map(
    (field): Column => ({
      properties: { name: { same: field.name }, label: { same: field.label }, value: fieldColumn(field, rows) },
    }),
  );
  return { object: objectsIn('object', rows), dynamicFieldValues: { items } };
}

function resultOf(tx: Tx, hook: Hook, model: Model, change: Change, run: RunResult): HookResult | undefined {
  const note = noteOf(hook, model, recordOf(change), run);
  const problem = problemOf(note);
  if (problem) return { note, problems: [problem] };
  if (!run.changes) return note && { note };
  try {
    return { note, values: valuesFromJson(model, run.changes, { timeZone: tx.tenant.timeZone, fromScript: true }) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const problems = error.problems.map(({ column, message }) => ({
      column,
      code: 'hook_failed',
      message: `The hook "${hook.name}" set a value that cannot be stored in ${column}. ${message}`,
    }));
    const message = problems.map((problem) => problem.message).join(' ');
    return {
      note: noteOf(hook, model, recordOf(change), { ...run, status: 'failed', message }),
      problems,
    };
  }
}

/** Nothing for a hook that is not about writes. */
export function writeHook(model: Model, hook: Hook): ObjectHook | undefined {
  const [moment, kind] = hook.hookType.toLowerCase().split('_') as [ObjectHook['moment'], Write['kind'] | undefined];
  if (!kind) return undefined;
  const watch = moment === 'before' ? { create: 'object', update: 'newObject', delete: undefined }[kind] : undefined;
  return {
    moment,
    kind,
    async run(tx, changes) {
      const { code } = await logicById(tx, hook.coreLogic);
      const columns = { length: changes.length, properties: variablesOf(code, model, kind, changes) };
      const runs = await runHook(tx, hook, { runs: columns, watch }).catch((error: unknown) => {
        // Only a run on its own can tell which row is to blame.
        throw error instanceof SandboxLost ? new NeedsRowOrder() : error;
      });
      return runs.map((run, index) => resultOf(tx, hook, model, changes[index] as Change, run));
    },
  };
}
