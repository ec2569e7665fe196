import { api, path, withQuery } from '../http/api.ts';
import type { Field, StoredRecord, Values } from '../http/models.ts';
import type { Form } from './form.ts';

/** What a new record is sent with. A field that is left out takes its default. */
export function valuesOfNew(fields: Field[], all: Values): Values {
  const isUnticked = ({ key, type, required }: Field) => type === 'BOOLEAN' && required && all[key] === null;
  return Object.fromEntries([
    ...Object.entries(all).filter(([, value]) => value !== null),
    ...fields.filter(isUnticked).map(({ key }) => [key, false]),
  ]);
}

/** The server holds the save to what the form allows. */
export function saveThrough(form: Pick<Form, 'id' | 'model'>, record: StoredRecord | undefined, values: Values) {
  const url = (end: string) => withQuery(path`/api/records/${form.model}` + end, { form: form.id });
  return record
    ? api.patch<StoredRecord>(url(`/${record.id}`), { ...values, version: record.version })
    : api.post<StoredRecord>(url(''), values);
}

function hintFor({ defaultValue, secret, type, options }: Field, isStored: boolean): string | undefined {
  if (secret && isStored) return 'Leave it empty to keep it.';
  if (isStored || !defaultValue || type === 'BOOLEAN' || options) return undefined;
  return `If left empty: ${defaultValue === '$ROOT_ORG$' ? 'the root organization' : defaultValue}`;
}

/** A form's fields as inputs. A list that other records keep is one only where the form asks for it. */
export function inputsOf({ fields, listsFields }: Form, isStored: boolean): Field[] {
  return fields
    .filter((field) => !field.isDerived && (isStored || !field.transient))
    .filter(({ mappedBy, displayComponentType }) => !mappedBy || listsFields || displayComponentType)
    .map((field) => ({
      ...field,
      editable: isStored ? field.updatable === true : field.editable,
      required: field.required && (isStored ? !field.secret : !field.defaultValue),
      helpText: [field.helpText, hintFor(field, isStored)].filter(Boolean).join(' '),
    }));
}

/** The defaults that a control would otherwise belie, and what the URL gives. */
export function startingValues(fields: Field[], params = new URLSearchParams()): Values {
  const startOf = ({ name, type, model, options, defaultValue, editable }: Field) => {
    const given = editable ? params.get(name) : null;
    if (type === 'BOOLEAN')
      return (given ?? defaultValue) ? /^(true|y|yes|1)$/i.test(given ?? defaultValue ?? '') : undefined;
    if (given !== null) return model ? Number(given) : given;
    return options?.find(({ value, label }) => [value, label].includes(defaultValue ?? ''))?.value;
  };
  return Object.fromEntries(fields.filter(({ multiple }) => !multiple).map((field) => [field.key, startOf(field)]));
}

/** A secret starts empty, and is sent only if it is typed. */
export function storedValues({ fields }: Form, record: Values): Values {
  return { ...record, ...Object.fromEntries(fields.filter(({ secret }) => secret).map(({ key }) => [key, null])) };
}
