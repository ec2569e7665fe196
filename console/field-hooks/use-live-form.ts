import { useEffect, useLayoutEffect, useState, useSyncExternalStore } from 'react';
import type { Field, Values } from '../http/models.ts';
import type { Place } from './hook-routes.ts';
import { emptied, type FormState, isSame, LiveForm } from './live-form.ts';

interface Options {
  place: Place | undefined;
  fields: Field[];
  initial: Values;
  onEdit?(all: Values): void;
  onSubmit(values: { all: Values; changed: Values }): void;
}

/** The fields as their hooks make them. Linkage can show a parameter that starts hidden, but not a record's field. */
function ruledFields(form: LiveForm, fields: Field[], state: FormState): Field[] {
  return fields.map((field) => {
    const { key } = field;
    const ruling = state.fields[key];
    const hasSearch = state.hooks?.some(({ hookType, target }) => hookType === 'SEARCH' && target === key);
    if (!ruling && !hasSearch) return field;
    const { display, required = field.required, options = field.options } = ruling ?? {};
    const mayShow = field.display !== false || (display !== undefined && !form.place?.model);
    return {
      ...field,
      required,
      options,
      display: mayShow && display !== 'hide',
      editable: field.editable && display !== 'readonly',
      search: hasSearch ? (keyword, signal) => form.search(key, keyword, signal) : field.search,
    };
  });
}

function submitted(form: LiveForm, fields: Field[], state: FormState) {
  const all = ruledFields(form, fields, state)
    .filter(({ key, display, editable }) => (display !== false && editable) || state.filled.includes(key))
    .map(({ key }) => [key, emptied(state.values[key])] as const);
  const changed = all.filter(([key, value]) => !isSame(value, form.first[key]));
  return { all: Object.fromEntries(all), changed: Object.fromEntries(changed) };
}

/** A list of options gives a reference's id as text. */
function asValueOf({ model, options }: Field, value: unknown): unknown {
  if (!model || !options) return value;
  const reference = (id: unknown) =>
    typeof id === 'string' ? { id: Number(id), label: options.find((option) => option.value === id)?.label } : id;
  return Array.isArray(value) ? value.map(reference) : reference(value);
}

/** Holds a form's values, and lets the field hooks of its `place` act on them. */
export function useLiveForm({ place, fields, initial, onEdit, onSubmit }: Options) {
  const outside = { fields, onEdit, onSubmit: (state: FormState): void => onSubmit(submitted(form, fields, state)) };
  const [form] = useState<LiveForm>(() => new LiveForm(fields.length > 0 ? place : undefined, initial, outside));
  useLayoutEffect(() => {
    form.outside = outside;
  });
  useEffect(() => form.start(), [form]);
  const state = useSyncExternalStore(form.subscribe, () => form.state);
  return {
    ...state,
    shown: ruledFields(form, fields, state).filter(({ display }) => display !== false),
    edit: (field: Field, value: unknown) => form.edit(field.key, asValueOf(field, value)),
    submit: () => form.submit(),
  };
}
