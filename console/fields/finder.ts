// Finds the records that a reference widget offers or shows.

import { useQuery } from '@tanstack/react-query';
import { type Field, type Model, type Owner, type Reference, type StoredRecord, useModel } from '../http/models.ts';
import { search as searchRecords } from '../http/search.ts';
import { referencesIn } from './values.ts';

export function labelOf(model: Pick<Model, 'labelField'>, record: StoredRecord): string {
  const value = record[model.labelField];
  return String((typeof value === 'object' ? (value as Reference | null)?.label : value) ?? `#${record.id}`);
}

/** Searches the model that a field refers to, if it may be read. `searchFor` gives nothing while no search is needed. */
export function useTargets(field: Field, searchFor: (model: Model) => object | undefined | false) {
  const { data: model, error: noModel } = useModel(field.model ?? '');
  const search = model?.rights.read && searchFor(model);
  const found = useQuery({
    queryKey: ['finder', field.model, search],
    queryFn: ({ signal }) => searchRecords(field.model ?? '', search || {}, signal),
    enabled: Boolean(search),
  });
  const references = model && found.data?.items.map((record) => ({ id: record.id, label: labelOf(model, record) }));
  return { model, found, references, isClosed: noModel !== null || model?.rights.read === false };
}

export const LABELS_ONLY = { fetchType: 'ONLY_LABEL_FIELD' };

/** What the target's RENDER hooks are told of a search for a field's value. */
export function pickingFor(field: Field, owner: Owner | undefined, text = '') {
  return { page: text ? 'FINDER_SEARCH' : 'FINDER', ownerClass: owner?.model, fieldName: field.name };
}

/** A control's references as a select's values. The labels that a form does not have are looked up. */
export function useChosen(field: Field, value: unknown): { value: number; label: string }[] {
  const chosen = referencesIn(value);
  const id = chosen.flatMap((reference) => (reference.label === undefined ? reference.id : []));
  const { references } = useTargets(
    field,
    () => id.length > 0 && { conditions: { id }, limit: 1000, page: 'SHOW_MULTIPLE', ...LABELS_ONLY },
  );
  return chosen.map(({ id, label }) => ({
    value: id,
    label: label ?? references?.find((named) => named.id === id)?.label ?? `#${id}`,
  }));
}
