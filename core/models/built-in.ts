import type { FieldDefinition, FieldInfo, ModelDefinition, ModelInfo } from './definitions.ts';
import type { DataTypeName, ListStorage } from './model.ts';

export interface BuiltInField extends Pick<FieldInfo, 'unique' | 'mappedBy'> {
  type: DataTypeName;
  target?: string;
  required?: boolean;
  /** Cannot change once the record exists. */
  fixed?: boolean;
  default?: string;
  options?: readonly string[];
  /** Other names for options. */
  aliases?: Readonly<Record<string, string>>;
  /** Another name that a file's header may give the field. */
  headerAlias?: string;
  secret?: boolean;
  forAdmins?: boolean;
  through?: Omit<ListStorage, 'kind'>;
}

/** A model that ships with Millrace. It is stored as DomainClass and DomainClassField records like any other. */
export interface BuiltInModel extends ModelInfo {
  name: string;
  readOnly?: boolean;
  /** For the records of jobs: the column with the id of the user whose job it is. */
  ownerColumn?: string;
  /** Its records shape other models, so whoever writes them needs the catalog alone. */
  definesModels?: boolean;
  fields: Record<string, DataTypeName | BuiltInField>;
}

export const UNIQUE_NAME: BuiltInField = { type: 'STRING', required: true, unique: true };

export function referenceTo(target: string, more: Partial<BuiltInField> = {}): BuiltInField {
  return { type: 'DOMAIN_OBJECT', target, ...more };
}

export function flag(byDefault: boolean): BuiltInField {
  return { type: 'BOOLEAN', default: String(byDefault) };
}

export function oneOf(options: readonly string[], more: Partial<BuiltInField> = {}): BuiltInField {
  return { type: 'ENUM', options, ...more };
}

export function builtInField(spec: DataTypeName | BuiltInField): BuiltInField {
  return typeof spec === 'string' ? { type: spec } : spec;
}

/** "lastUpdatedBy" becomes "Last updated by". */
function labelFor(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function fieldDefinition(name: string, field: BuiltInField): FieldDefinition {
  const { unique, mappedBy } = field;
  return {
    name,
    label: labelFor(name),
    dataType: field.type,
    target: field.target ?? null,
    nullable: !field.required,
    editable: !field.fixed,
    defaultValue: field.default ?? null,
    options: field.options ? JSON.stringify(field.options) : null,
    extInfo: unique || mappedBy ? JSON.stringify({ unique, mappedBy }) : null,
  };
}

export function definitionOf({ name, fields, labelField, loadAfter, keys }: BuiltInModel): ModelDefinition {
  return {
    shortName: name,
    label: labelFor(name),
    extInfo: JSON.stringify({ labelField, loadAfter, keys }),
    fields: Object.entries(fields).map(([field, spec]) => fieldDefinition(field, builtInField(spec))),
  };
}
