import type { Addressed } from '../access/audience.ts';
import { tableIn } from '../db/session.ts';
import { perCatalog } from '../records/feature.ts';
import { FORM } from './form-models.ts';

/** A DynamicForm record. */
export interface StoredForm extends Addressed {
  id: number;
  name: string;
  label: string;
  description: string | null;
  type: string;
  objectType: number | null;
  menu: number | null;
  importEnable: boolean | null;
  exportEnable: boolean | null;
  extInfo: string | null;
}

export const storedForms = perCatalog(async (tx) => {
  return (await tx.client.query<StoredForm>(`select * from ${tableIn(tx, FORM.name)} order by id`)).rows;
});
