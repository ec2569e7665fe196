import type { Addressed } from '../access/audience.ts';
import { tableIn } from '../db/session.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { FORM, FORM_FIELD, FORM_GROUP, type FormType } from './form-models.ts';

/** A DynamicForm record. */
export interface StoredForm extends Addressed {
  id: number;
  name: string;
  label: string;
  description: string | null;
  type: FormType;
  objectType: number | null;
  menu: number | null;
  importEnable: boolean | null;
  exportEnable: boolean | null;
  extInfo: string | null;
}

export const storedForms = perCatalog(async (tx) => {
  return (await tx.client.query<StoredForm>(`select * from ${tableIn(tx, FORM.name)} order by id`)).rows;
});

/** A DynamicFormGroup record. */
export interface StoredGroup {
  id: number;
  form: number;
  name: string;
  label: string;
  icon: string | null;
  helpText: string | null;
  displaySequence: number | null;
  enableRoles: string | null;
  enableLogic: number | null;
}

/** A DynamicFormField record. */
export interface StoredField {
  form: number;
  fieldName: string;
  fieldType: string;
  label: string | null;
  helpText: string | null;
  nullable: boolean | null;
  group: number | null;
  displayType: string | null;
  transientExpression: string | null;
  extInfo: string | null;
}

function partsByForm<Part extends { form: number }>(model: string) {
  const all = perCatalog(async (tx) => {
    const { rows } = await tx.client.query<Part>(`select * from ${tableIn(tx, model)} order by "displaySequence", id`);
    return Map.groupBy(rows, ({ form }) => form);
  });
  return async (tx: Tx, form: number) => (await all(tx)).get(form) ?? [];
}

export const storedGroups = partsByForm<StoredGroup>(FORM_GROUP.name);
export const storedFormFields = partsByForm<StoredField>(FORM_FIELD.name);
