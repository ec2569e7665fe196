import { instanceSettings } from '../dynamic-fields/presentation.ts';
import { AUDIT_FIELDS } from '../models/audit-fields.ts';
import { findModel } from '../models/catalog.ts';
import { dynamicFields } from '../models/dynamic-field.ts';
import type { DataTypeName, Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { displayTypeNamed } from './display-types.ts';
import type { Form } from './find-form.ts';
import { type FormFieldInfo, formFieldInfoSchema } from './form-info.ts';
import { type StoredField, storedFormFields } from './stored-forms.ts';

/** A field of a model, or a transient one, as a form has it. */
export interface FormField {
  field: Field;
  label: string;
  helpText: string | null;
  displayType: string | null;
  /** Null where the form leaves it to the model. */
  required: boolean | null;
  editable: boolean;
  /** Whether it is still editable once the record exists. */
  updatable: boolean;
  group: number | null;
  info: FormFieldInfo;
  /** Set for a transient field. */
  expression?: string;
}

/** A transient field has no type but what its widget shows. */
const TRANSIENT_TYPES: Record<string, DataTypeName | undefined> = {
  ID: 'LONG',
  INTEGER: 'LONG',
  DECIMAL: 'BIG_DECIMAL',
  CURRENCY: 'BIG_DECIMAL',
  PERCENTAGE: 'BIG_DECIMAL',
  DATE: 'LOCAL_DATE',
  DATETIME: 'LOCAL_DATETIME',
  ZONED_DATETIME: 'ZONED_DATETIME',
  JSON: 'JSON_STRING',
  SERIES: 'JSON_STRING',
  LINE_CHART: 'JSON_STRING',
  ENTITY_ATTRIBUTES: 'JSON_STRING',
};

/** `meta` may name another field than `fieldName` does. A dynamic one is also found without `df_`, and by its label. */
export function sourceOf(model: Model, fieldName: string, { meta }: FormFieldInfo = {}): Field | undefined {
  for (const name of [meta?.dataIndex, meta?.key, fieldName]) {
    const field =
      model.fieldsByName.get(name ?? '') ??
      dynamicFields(model).find(({ dynamic, label }) => [dynamic.key, label, `${label}(#)`].includes(name ?? ''));
    if (field) return field;
  }
  return undefined;
}

function transientField(tx: Tx, { fieldName, displayType }: StoredField, { meta }: FormFieldInfo): Field {
  const target = findModel(tx.catalog, meta?.elementType?.replace(/^.*[._]/, '') ?? '')?.name;
  const type = target ? 'DOMAIN_OBJECT' : (TRANSIENT_TYPES[displayType ?? ''] ?? 'STRING');
  return { name: fieldName, label: fieldName, type, target, nullable: true, editable: false, unique: false };
}

function merged(base: FormField, stored: Partial<StoredField>, own: FormFieldInfo): FormField {
  const info = { ...base.info, ...own };
  const displayType = stored.displayType ?? base.displayType;
  const editable = base.editable && info.meta?.editable !== false && displayType !== 'STATIC_FIELD';
  return {
    field: base.field,
    label: info.meta?.title ?? stored.label ?? base.label,
    helpText: stored.helpText ?? base.helpText,
    displayType,
    required: typeof stored.nullable === 'boolean' ? !stored.nullable : null,
    editable,
    updatable: editable && base.updatable && info.meta?.updatable !== false,
    group: stored.group ?? null,
    info,
  };
}

export function plainField(field: Field): FormField {
  const unset = { helpText: null, displayType: null, required: null, group: null, info: {} };
  return { ...unset, field, label: field.label, editable: !AUDIT_FIELDS.includes(field), updatable: field.editable };
}

/** In display order. A form that lists no fields has all of its model's, and `isListed` is then false. */
export async function fieldsOfForm(tx: Tx, { id, model }: Form): Promise<{ fields: FormField[]; isListed: boolean }> {
  const settings = await instanceSettings(tx);
  const settingsOf = ({ dynamic }: Field) => settings.get(dynamic?.instance ?? 0);
  const baseOf = (field: Field): FormField => {
    const { helpText = null, displayComponentType, extInfo } = settingsOf(field) ?? {};
    const displayType = displayTypeNamed(displayComponentType ?? '') ?? null;
    return { ...plainField(field), helpText, displayType, info: formFieldInfoSchema.safeParse(extInfo).data ?? {} };
  };
  const listed = await storedFormFields(tx, id);
  if (listed.length === 0) {
    const shown = model.fields.filter((field) => settingsOf(field)?.display !== false);
    return { fields: shown.map((field) => merged(baseOf(field), {}, {})), isListed: false };
  }
  const fields = listed.flatMap((stored) => {
    const info = formFieldInfoSchema.parse(JSON.parse(stored.extInfo ?? '{}'));
    if (stored.fieldType === 'TRANSIENT_FIELD') {
      const base = { ...plainField(transientField(tx, stored, info)), editable: false };
      // A field that the model has gained since keeps its own value.
      if (model.fieldsByName.has(stored.fieldName)) return [];
      return { ...merged(base, stored, info), expression: stored.transientExpression ?? '' };
    }
    const field = sourceOf(model, stored.fieldName, info);
    return field ? merged(baseOf(field), stored, info) : [];
  });
  return {
    fields: fields.filter((each, at) => fields.findIndex(({ field }) => field === each.field) === at),
    isListed: true,
  };
}
