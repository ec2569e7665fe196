import { Refusal } from '../errors.ts';
import { targetOf } from '../models/catalog.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import type { Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import type { Form } from './find-form.ts';
import { fieldsOfForm } from './form-fields.ts';

/** Where a Gantt form's bars come from. */
export interface Timeline {
  tasks: Model;
  start: Field;
  end: Field;
  /** The tasks' reference to their row. Without it, each row is its own task. */
  rowField?: string;
}

function spanIn(fields: readonly Field[], { info }: Form): Pick<Timeline, 'start' | 'end'> | undefined {
  const dates = fields.filter(({ type, multiple }) => DATA_TYPES[type].family === 'date' && !multiple);
  const { startColumnKey, endColumnKey } = info.gantt ?? {};
  const start = dates.find(({ name }) => (startColumnKey ? name === startColumnKey : name !== endColumnKey));
  const end = dates.find((field) => (endColumnKey ? field.name === endColumnKey : field !== start));
  return start && end && { start, end };
}

/** Unless the settings name them, a task runs from its first date field to its second. */
export async function timelineOf(tx: Tx, form: Form): Promise<Timeline> {
  const shown = (await fieldsOfForm(tx, form)).fields.flatMap(({ field, expression }) => (expression ? [] : field));
  const fields = [...new Set([...shown, ...form.model.fields])];
  const wanted = form.info.gantt?.tasksColumnKey;
  const own = wanted ? undefined : spanIn(fields, form);
  if (own) return { tasks: form.model, ...own };
  for (const field of fields) {
    if (field.list?.kind !== 'reference' || (wanted && field.name !== wanted)) continue;
    const tasks = targetOf(tx.catalog, field);
    const span = spanIn(tasks.fields, form);
    if (span) return { tasks, ...span, rowField: field.list.ownerColumn };
  }
  const needs = `two date fields in ${form.model.name}, or in the records of one of its lists with mappedBy`;
  const advice = 'Check startColumnKey, endColumnKey and tasksColumnKey in its extInfo.gantt.';
  throw new Refusal('invalid', 'invalid_form', `The Gantt form ${quoted(form.name)} needs ${needs}. ${advice}`);
}
