import type { Field } from '../models/model.ts';

/** What a client needs to draw a field of a record, an action or a wizard step. `rules` are as `rulesOf` gives them. */
export function describeField(field: Field, rules: readonly object[] = []) {
  return {
    name: field.name,
    key: field.name,
    label: field.label,
    type: field.type,
    model: field.target ?? null,
    options: field.options ?? null,
    required: !field.nullable,
    multiple: Boolean(field.list ?? field.multiple),
    editable: field.editable,
    rules,
  };
}

/** What a client also needs for a field of a record. */
export function storageOf(field: Field) {
  const mappedBy = field.list?.kind === 'reference' ? field.list.ownerColumn : null;
  return { unique: field.unique, secret: field.secret ?? false, defaultValue: field.defaultText ?? null, mappedBy };
}
