import { Refusal } from '../errors.ts';
import { type RunResult, SandboxLost } from '../logic/run-logic.ts';
import { AUDIT_FIELDS } from '../models/audit-fields.ts';
import { dynamicFields } from '../models/dynamic-field.ts';
import type { Field, Model } from '../models/model.ts';
import { type Change, recordOf, type Write } from '../records/change.ts';
import type { HookResult, ObjectHook, Tx } from '../records/context.ts';
import { valuesFromJson } from '../records/from-json.ts';
import { blankOf, type Row } from '../records/row.ts';
import { NeedsRowOrder } from '../records/run-hooks.ts';
import { type RecordJson, valueToJson } from '../records/to-json.ts';
import { type Hook, noteOf, problemOf, runHook } from './hook.ts';

const reference = (id: number) => ({ id });

/** As the API shows it, but without labels: in a batch, they could belong to records that are not written yet. */
function objectOf(fields: readonly Field[], blank: RecordJson, row: Row): RecordJson {
  const object = { ...blank };
  for (const field of fields) object[field.name] = valueToJson(field, row[field.name], reference);
  object.id = row.id || null;
  return object;
}

function variablesOf(model: Model, changes: Change[]) {
  const dynamic = dynamicFields(model);
  const fields = [...AUDIT_FIELDS, ...model.fields.filter(({ secret }) => !secret)];
  const shown = objectOf.bind(null, fields, blankOf(fields));
  return changes.map((change) => {
    if (change.kind === 'update') return { oldObject: shown(change.before), newObject: shown(change.after) };
    const object = shown(recordOf(change));
    if (change.kind === 'delete') return { object };
    return { object, dynamicFieldValues: dynamic.map(({ name, label }) => ({ name, label, value: object[name] })) };
  });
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
      const runs = await runHook(tx, hook, { runs: variablesOf(model, changes), watch }).catch((error: unknown) => {
        // Only a run on its own can tell which row is to blame.
        throw error instanceof SandboxLost ? new NeedsRowOrder() : error;
      });
      return runs.map((run, index) => resultOf(tx, hook, model, changes[index] as Change, run));
    },
  };
}
