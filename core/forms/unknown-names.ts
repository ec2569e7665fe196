import type { Model } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import type { Form } from './find-form.ts';
import { fieldsOfForm } from './form-fields.ts';
import { storedFormFields, storedForms } from './stored-forms.ts';
import { timelineOf } from './timeline.ts';

function unknownIn(setting: string, names: (string | undefined)[], model: Model, more: string[]): string[] {
  const known = [...new Set([...model.fieldsByName.keys(), ...more])];
  return names.flatMap((name) =>
    name && !known.includes(name)
      ? `The setting ${setting} names ${quoted(name)}, which is no field of ${model.name}.${suggestion(name, known)}`
      : [],
  );
}

/** A bar may tell of the transient fields of any tooltip form. */
async function tooltipFields(tx: Tx, tasks: Model): Promise<string[]> {
  const names: string[] = [];
  for (const { id, type, objectType } of await storedForms(tx)) {
    if (type === 'GANTT_TOOLTIP' && objectType === tasks.id)
      names.push(...(await storedFormFields(tx, id)).map(({ fieldName }) => fieldName));
  }
  return names;
}

async function unknownInGantt(tx: Tx, form: Form, own: string[]): Promise<string[]> {
  const { rowListDisplayColumns = [], tooltipDisplayColumns = [], taskGroupColumnKey } = form.info.gantt ?? {};
  const { tasks, rowField } = await timelineOf(tx, form);
  const keysOf = (columns: { key: string }[]) => columns.map(({ key }) => key);
  return [
    ...unknownIn('gantt.rowListDisplayColumns', keysOf(rowListDisplayColumns), form.model, own),
    ...unknownIn('gantt.tooltipDisplayColumns', keysOf(tooltipDisplayColumns), tasks, await tooltipFields(tx, tasks)),
    ...unknownIn('gantt.taskGroupColumnKey', [taskGroupColumnKey], tasks, rowField ? [] : own),
  ];
}

/**
 * A sentence for each setting that a client would pass over, because it names no field. That cannot be told when the
 * form is saved: its transient fields come after it, and a field may be renamed later.
 */
export async function unknownNamesIn(tx: Tx, form: Form): Promise<string[]> {
  const { fields } = await fieldsOfForm(tx, form);
  const own = fields.map(({ field }) => field.name);
  const summaries = fields.flatMap(({ info, label }) =>
    unknownIn(`summaryField of ${label}`, [info.summayField ?? info.summaryField], form.model, own),
  );
  return form.type === 'GANTT' ? [...(await unknownInGantt(tx, form, own)), ...summaries] : summaries;
}
