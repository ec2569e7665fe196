import { type PageOf, type Problem, path } from './api.ts';
import { useGet } from './queries.ts';

export interface Me {
  id: number;
  username: string;
  tenant: string;
  timeZone: string;
  admin: boolean;
}

/** A field of a record, a parameter of an action or a field of a wizard step. */
export interface Field {
  name: string;
  /** What its value is sent under. */
  key: string;
  label: string;
  type: string;
  model: string | null;
  options: { value: string; label: string }[] | null;
  required: boolean;
  multiple: boolean;
  editable: boolean;
  display?: boolean;
  displayComponentType?: string | null;
  helpText?: string | null;
  unique?: boolean;
  secret?: boolean;
  defaultValue?: string | null;
  /** For a list of the records that refer to this one, their field that does. */
  mappedBy?: string | null;
  /** The settings of its form field or of its dynamic field instance. */
  extInfo?: Record<string, unknown>;
  /** The name of its group in a form. */
  group?: string | null;
  /** Worked out by a form, and not stored. */
  transient?: boolean;
  /** Set where a field hook decides which records a reference is offered. */
  search?(keyword: string, signal: AbortSignal): Promise<Reference[]>;
}

/** The record that a field belongs to. It has no `id` until it is saved, and an action's parameters have no owner. */
export interface Owner {
  model: string;
  record: Values & { id?: number };
}

export interface ModelSummary {
  id: number;
  name: string;
  label: string;
  builtIn: boolean;
  labelField: string;
  rights: { read: boolean; create: boolean; update: boolean; delete: boolean };
}

export interface Model extends ModelSummary {
  fields: Field[];
}

export interface Reference {
  id: number;
  label?: string | null;
}

export type Values = Record<string, unknown>;
export type StoredRecord = Values & {
  id: number;
  version: number;
  '@warnings'?: string[];
  '@fieldWarnings'?: Problem[];
};

export const useMe = () => useGet<Me>('/api/me');
export const useModels = () => useGet<PageOf<ModelSummary>>('/api/models');
export const useModel = (name: string) => useGet<Model>(path`/api/models/${name}`);
