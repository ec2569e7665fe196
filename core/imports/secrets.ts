import { findModel } from '../models/catalog.ts';
import type { Catalog } from '../models/model.ts';
import { type ImportRecord, optionsOf } from './import-record.ts';

export function mayHoldSecrets(catalog: Catalog, model: string): boolean {
  return findModel(catalog, model)?.fields.some((field) => field.secret) ?? false;
}

export function fileMayHoldSecrets(catalog: Catalog, record: ImportRecord): boolean {
  const { model, reading } = record;
  // A refused file that was to name its own models may have been for any.
  if (!reading) return model === '' || mayHoldSecrets(catalog, model);
  const { mapping, ignoreUnknownColumns } = optionsOf(record);
  const hasUnreadCells = Boolean(mapping || ignoreUnknownColumns || reading.parts) || record.failed > 0;
  return (
    reading.secretColumns.length > 0 || (hasUnreadCells && reading.models.some((name) => mayHoldSecrets(catalog, name)))
  );
}
