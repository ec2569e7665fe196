/**
 * A field's value in its one canonical spelling, so that equal values are `===`. LONG and BIG_DECIMAL are
 * strings, dates are ISO 8601, a reference is an id and a list of references is its ids in ascending order.
 */
export type Scalar = string | number | boolean | null;
export type Value = Scalar | readonly number[];
export type Values = Record<string, Value | undefined>;

export const DATA_TYPE_NAMES = [
  'STRING',
  'BOOLEAN',
  'INTEGER',
  'LONG',
  'DOUBLE',
  'BIG_DECIMAL',
  'LOCAL_DATE',
  'LOCAL_DATETIME',
  'ZONED_DATETIME',
  'JSON_STRING',
  'ENUM',
  'FILE',
  'DOMAIN_OBJECT',
  'DOMAIN_OBJECT_LIST',
] as const;

export type DataTypeName = (typeof DATA_TYPE_NAMES)[number];

/** The model whose records a FILE field refers to. */
export const ATTACHMENT_MODEL = 'StorageFieldValue';

export interface Option {
  value: string;
  label: string;
}

/** Where a list's pairs are kept. */
export interface ListStorage {
  /**
   * `own`: a link table that belongs to this field, or for a dynamic field the jsonb column of the row itself.
   * `shared`: the link table of the list on the other side.
   * `reference`: the targets' own reference field. `through`: the records of a third model.
   */
  kind: 'own' | 'shared' | 'reference' | 'through';
  table: string;
  ownerColumn: string;
  targetColumn: string;
}

export interface Field {
  /** The DomainClassField record. Audit fields and dynamic fields have none. */
  id?: number;
  name: string;
  label: string;
  type: DataTypeName;
  nullable: boolean;
  editable: boolean;
  unique: boolean;
  /** As its author wrote it. For a reference it is the target's label. */
  defaultText?: string;
  options?: Option[];
  precision?: number;
  scale?: number;
  /** The model that a reference or a list points to. */
  target?: string;
  list?: ListStorage;
  /** Holds several values that are not references, as the text of a JSON array. */
  multiple?: boolean;
  /** Set for a dynamic field: its key in the row's jsonb column, the ids of the two records that make it, and its model. */
  dynamic?: { key: string; definition: number; instance: number; owner?: string };
  /** The base validation rules, as `extInfo.rules` gives them. */
  rules?: unknown;
  /** Stored as a hash and never shown. */
  secret?: boolean;
  /** Set for a secret that is stored as it is, and that administrators see in a record. */
  forAdmins?: boolean;
  /** Another name that a file's header may give it. */
  headerAlias?: string;
  /** Turns other accepted spellings into the stored one. */
  respell?: (text: string) => string;
}

export interface Model {
  /** The DomainClass record. */
  id?: number;
  name: string;
  label: string;
  fields: Field[];
  /** The fields that are read with every row: all but the lists. The dynamic ones share one column. */
  columns: Field[];
  /** Also holds `id` and the audit fields. */
  fieldsByName: ReadonlyMap<string, Field>;
  labelField: Field;
  uniqueKeys: Field[][];
  /** The reference to the organization whose users may see a record. */
  organizationField?: Field;
  /** Set where `organizationField` names no such reference. Only those who see every organization see the records. */
  unscopable?: boolean;
  /** Models whose seed files load first. An empty list means that nothing has to. */
  loadAfter?: string[];
  builtIn: boolean;
  /** Written by Millrace alone, into a table that migrations keep. */
  readOnly: boolean;
}

/** All of a tenant's models at one moment. It never changes; a saved model makes a new one. */
export interface Catalog {
  version: number;
  models: ReadonlyMap<string, Model>;
  /** Sentences about settings that name something that does not exist (yet). */
  warnings: string[];
}

export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((id, index) => id === b[index]);
}

export function idsOf(value: Value | undefined): readonly number[] {
  if (typeof value === 'number') return [value];
  return Array.isArray(value) ? value : [];
}

export function idList(ids: Iterable<number>): number[] {
  return [...new Set(ids)].sort((a, b) => a - b);
}

export function holdsMany(field: Field): boolean {
  return field.list !== undefined || field.multiple === true;
}
