import { tableIn } from '../db/session.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow, removeParts } from '../records/parts.ts';
import { checkForm, checkFormField } from './checks.ts';
import { FORM, FORM_FIELD, FORM_GROUP } from './form-models.ts';
import { storedForms, storedGroups } from './stored-forms.ts';

async function fieldChecks(tx: Tx): Promise<Behaviour> {
  const forms = await storedForms(tx);
  const groups = new Map<unknown, Awaited<ReturnType<typeof storedGroups>>>();
  for (const { id } of forms) groups.set(id, await storedGroups(tx, id));
  return {
    check(_write, after) {
      const form = forms.find(({ id }) => id === after?.form);
      return after && form ? checkFormField(tx, after, form, groups.get(form.id) ?? []) : [];
    },
  };
}

/** A form's fields follow the names of their model's. One whose field is gone stays, and shows nothing. */
async function followFields(tx: Tx, changes: Change[]): Promise<void> {
  const renamed = changes.flatMap(({ before, after }) =>
    before && after && before.name !== after.name
      ? { model: after.domainClass, old: before.name, name: after.name }
      : [],
  );
  if (renamed.length === 0) return;
  const table = tableIn(tx, FORM_FIELD.name);
  await tx.client.query(
    `update ${table} ff set "fieldName" = renamed.name, version = ff.version + 1
     from ${tableIn(tx, FORM.name)} f, json_to_recordset($1) as renamed(model bigint, old text, name text)
     where f.id = ff.form and f."objectType" = renamed.model and ff."fieldName" = renamed.old
     and not exists (select from ${table} taken where (taken.form, taken."fieldName") = (ff.form, renamed.name))`,
    [JSON.stringify(renamed)],
  );
  await renewCatalog(tx);
}

export const FORMS: Feature = {
  models: [FORM, FORM_GROUP, FORM_FIELD],
  behaviours: {
    [FORM.name]: {
      derive: (record, before) => follow(record, before, 'label', 'name'),
      check: (_write, after, tx) => (after ? checkForm(tx, after) : []),
      async beforeWrite(tx, changes) {
        for (const { name } of [FORM_FIELD, FORM_GROUP]) await removeParts(tx, changes, name, 'form');
      },
      afterWrite: renewCatalog,
    },
    [FORM_GROUP.name]: {
      derive: (record, before) => follow(record, before, 'label', 'name'),
      afterWrite: renewCatalog,
    },
    [FORM_FIELD.name]: { afterWrite: renewCatalog },
    DomainClassField: { afterWrite: followFields },
  },
  behaviourFor: (tx, model) => (model.name === FORM_FIELD.name ? fieldChecks(tx) : undefined),
};
