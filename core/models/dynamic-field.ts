import pg from 'pg';
import { fieldInfoSchema, optionsSchema } from './definitions.ts';
import { ATTACHMENT_MODEL, type DataTypeName, type Field, type ListStorage, type Model, type Value } from './model.ts';

export const DYNAMIC_PREFIX = 'df_';

/** A jsonb object with a key for each dynamic field that has a value. Only tables with such fields have it. */
export const DYNAMIC_COLUMN = '_dynamic';

/** A DynamicFieldDefinition record, with its target by name. */
export interface DynamicDefinition {
  id: number;
  name: string;
  label: string | null;
  fieldType: DataTypeName;
  optionsJson: string | null;
  target: string | null;
}

/** A DynamicFieldInstance record. */
export interface DynamicInstance {
  id: number;
  label: string | null;
  editable: boolean | null;
  required: boolean | null;
  multiple: boolean | null;
  extInfo: string | null;
  /** The model whose rows hold the values, if any does. */
  owner?: string;
}

export type DynamicField = Field & Required<Pick<Field, 'dynamic'>>;

/** The ids are in the record's own row, so there is no link table to name. */
const INLINE: ListStorage = { kind: 'own', table: '', ownerColumn: '', targetColumn: '' };

/** The field that an instance makes of its definition, whatever the instance belongs to. */
export function fieldFor(definition: DynamicDefinition, instance: DynamicInstance): Field {
  const { precision, scale, rules } = fieldInfoSchema.parse(JSON.parse(instance.extInfo ?? '{}'));
  const options = optionsSchema.parse(JSON.parse(definition.optionsJson ?? '[]'));
  const { name, fieldType } = definition;
  const type = fieldType === 'DOMAIN_OBJECT' && instance.multiple ? 'DOMAIN_OBJECT_LIST' : fieldType;
  const target = type === 'FILE' ? ATTACHMENT_MODEL : (definition.target ?? undefined);
  const several = type === 'DOMAIN_OBJECT_LIST' || instance.multiple === true;
  return {
    name: DYNAMIC_PREFIX + name,
    label: instance.label ?? definition.label ?? name,
    type,
    nullable: !instance.required,
    editable: instance.editable ?? true,
    unique: false,
    options: options.length > 0 ? options : undefined,
    precision,
    scale,
    rules,
    target,
    list: several && target ? INLINE : undefined,
    multiple: several && !target,
    dynamic: { key: name, definition: definition.id, instance: instance.id, owner: instance.owner },
  };
}

export function isDynamic(field: Field): field is DynamicField {
  return field.dynamic !== undefined;
}

export function staticFields(model: Model | undefined): Field[] {
  return model?.fields.filter((field) => !field.dynamic) ?? [];
}

export function dynamicFields(model: Model | undefined): DynamicField[] {
  return model?.fields.filter(isDynamic) ?? [];
}

/** The stored value as jsonb, or with `->>` as text. It is null where the field is empty. */
export function storedSql({ dynamic }: DynamicField, alias?: string, operator: '->' | '->>' = '->'): string {
  return `(${alias ? `${alias}.` : ''}${DYNAMIC_COLUMN} ${operator} ${pg.escapeLiteral(dynamic.key)})`;
}

/** A value as the JSON that is stored, or null for an empty one. Exact numbers are strings already, and stay so. */
export function storedJson(field: Field, value: Value | undefined): string | null {
  if (value === null || value === undefined || (Array.isArray(value) && value.length === 0)) return null;
  return field.multiple ? String(value) : JSON.stringify(value);
}
