import { Refusal } from '../errors.ts';
import { resolveColumn } from '../imports/plan/column.ts';
import { parseColumnSpec } from '../imports/plan/column-spec.ts';
import type { Catalog, Field, Model } from '../models/model.ts';

export interface ExportColumn {
  field: Field;
  /** For a reference, the field of its target that the cell holds. */
  by?: Field;
  key: boolean;
}

/** `TABLE!FIELD` would make the header one of the command dialect. */
const COMMAND_HEADER = /!\S/;

/** The header that the importer reads as this column. A dynamic field goes by its label where that is clear. */
export function headerOf(catalog: Catalog, model: Model, { field, by, key }: ExportColumn): string {
  const path = by ? `.${by.name}` : '';
  const mark = key ? '(*)' : '';
  const names = field.dynamic ? [field.label, field.dynamic.key] : [];
  const isUnderstood = (header: string) => {
    try {
      const spec = parseColumnSpec(header);
      const found = resolveColumn(catalog, model, spec);
      return found?.field === field && found.lookup?.by === by && spec.key === key && !spec.fromFile;
    } catch (error) {
      if (error instanceof Refusal) return false;
      throw error;
    }
  };
  const labelled = names.filter((name) => !COMMAND_HEADER.test(name)).map((name) => `${name}${path}(#)${mark}`);
  return labelled.find(isUnderstood) ?? `${field.name}${path}${mark}`;
}
