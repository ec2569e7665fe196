import { AUDIT_FIELDS } from '../models/audit-fields.ts';
import { modelWithId } from '../models/catalog.ts';
import type { Field } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { describeField, storageOf } from '../validation/describe-field.ts';
import { isClosedToUsers } from '../validation/rules/authorship.ts';
import { rulesOf } from '../validation/rules-of.ts';
import type { FormField } from './form-fields.ts';
import type { OpenForm } from './open-form.ts';
import { type StoredForm, storedFormFields } from './stored-forms.ts';
import { timelineOf } from './timeline.ts';
import { CHILDREN, parentFieldOf } from './tree.ts';
import { unknownNamesIn } from './unknown-names.ts';

export function formSummary(tx: Tx, { id, name, label, description, type, objectType }: StoredForm) {
  return { id, name, label, description, type, model: modelWithId(tx, objectType)?.name ?? null };
}

function fieldToJson(form: OpenForm, each: FormField, rules: Map<Field, readonly { rule: string }[]>) {
  const { field, label, helpText, updatable, displayType, info, expression } = each;
  const isClosed = rules.get(field)?.some(({ rule }) => isClosedToUsers(rule, form.row)) ?? false;
  const editable = each.editable && !isClosed;
  return {
    ...describeField(field, rules.get(field)),
    ...storageOf(field),
    ...(field === AUDIT_FIELDS[0] && { type: 'LONG' }),
    label,
    helpText,
    required: !isClosed && (each.required ?? !field.nullable),
    editable,
    updatable: editable && updatable,
    displayComponentType: displayType,
    group: form.groups.find(({ id }) => id === each.group)?.name ?? null,
    transient: expression !== undefined,
    extInfo: info,
  };
}

async function timelineToJson(tx: Tx, form: OpenForm) {
  const { tasks, start, end, rowField = null } = await timelineOf(tx, form);
  return { model: tasks.name, start: start.name, end: end.name, rowField };
}

async function treeToJson(tx: Tx, { id, model, isListed }: OpenForm) {
  const listed = (await storedFormFields(tx, id)).map(({ fieldName }) => fieldName);
  const parentField = parentFieldOf(model);
  return parentField && (isListed ? listed.includes(CHILDREN) : model.fieldsByName.has(CHILDREN))
    ? { parentField }
    : null;
}

/** What a client needs to draw a form. Its conditions are left out, and so is all that it hides. */
export async function formToJson(tx: Tx, form: OpenForm) {
  const { conditions: _, ...extInfo } = form.info;
  const rules = await rulesOf(tx, form.model);
  const blame = (label: string, fault: string) =>
    `The group "${label}" is hidden, because its logic failed. ${tx.actor.admin ? fault : 'Ask an administrator.'}`;
  return {
    ...formSummary(tx, form),
    importEnable: form.importEnable !== false,
    exportEnable: form.exportEnable !== false,
    extInfo,
    listsFields: form.isListed,
    groups: form.groups
      .filter(({ mode }) => mode !== 'hide')
      .map(({ name, label, icon, helpText, mode }) => ({ name, label, icon, helpText, mode })),
    fields: form.fields.map((each) => fieldToJson(form, each, rules)),
    tree: form.type === 'MASTER_DETAIL_LIST' ? await treeToJson(tx, form) : null,
    timeline: form.type === 'GANTT' ? await timelineToJson(tx, form) : null,
    warnings: [
      ...form.groups.flatMap(({ label, fault }) => (fault ? blame(label, fault) : [])),
      ...(tx.actor.admin ? await unknownNamesIn(tx, form) : []),
    ],
  };
}
