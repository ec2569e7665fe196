import { derivedName } from '../db/names.ts';
import type { Field, Model } from './model.ts';

export interface UniqueKey {
  kind: 'unique';
  name: string;
  model: Model;
  fields: Field[];
}

export interface Reference {
  kind: 'reference';
  name: string;
  model: Model;
  field: Field;
  table: string;
  column: string;
  /** The column that holds the id of the record that refers. */
  ownerColumn: string;
}

export type Constraint = UniqueKey | Reference;

/** The foreign keys. A dynamic field has none. */
export function referencesFrom(model: Model): Reference[] {
  return model.fields.flatMap((field): Reference[] => {
    if (!field.target || field.dynamic || (field.list && field.list.kind !== 'own')) return [];
    const table = field.list?.table ?? model.name;
    const column = field.list?.targetColumn ?? field.name;
    const name = derivedName('ref', [model.name, field.name, field.target, table]);
    return [{ kind: 'reference', name, model, field, table, column, ownerColumn: field.list?.ownerColumn ?? 'id' }];
  });
}

/** A constraint's name follows from what it says, so two catalogs can be compared by names alone. */
export function constraintsOf(model: Model): Constraint[] {
  const keys = model.uniqueKeys.map(
    (fields): UniqueKey => ({
      kind: 'unique',
      name: derivedName('key', [model.name, ...fields.map((field) => field.name)]),
      model,
      fields,
    }),
  );
  return [...keys, ...referencesFrom(model)];
}
