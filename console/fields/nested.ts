// Forms are made of fields, and some fields show forms. This context closes that circle.
import { type ComponentType, createContext, use } from 'react';
import type { Field, Owner } from '../http/models.ts';
import type { Control } from './control.ts';

export interface RelatedProps {
  /** A list of references. Its `extInfo.displayForm` names the form that gives the columns. */
  field: Field;
  value: unknown;
  owner?: Owner;
  /** Shows each record's fields in a card, and not in a row. */
  withDetails?: boolean;
}

export interface NestedViews {
  /** The records of a list field, to read. */
  RelatedRecords: ComponentType<RelatedProps>;
  /** The records of a list field, to edit with their owner. */
  SubTable: ComponentType<Control>;
}

export const Nested = createContext<NestedViews | null>(null);

export const useNested = () => use(Nested) as NestedViews;
