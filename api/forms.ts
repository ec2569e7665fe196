import { z } from 'zod';
import { isOfferedTo } from '../core/access/audience.ts';
import { Refusal } from '../core/errors.ts';
import { type Form, offeredForm, usualForm, withModel } from '../core/forms/find-form.ts';
import { formSummary, formToJson } from '../core/forms/form-json.ts';
import { FORM_TYPES } from '../core/forms/form-models.ts';
import { openForm } from '../core/forms/open-form.ts';
import { storedForms } from '../core/forms/stored-forms.ts';
import { findModel } from '../core/models/catalog.ts';
import type { Model } from '../core/models/model.ts';
import { hasAnyRight } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { getRow } from '../core/records/save.ts';
import { transact } from '../core/records/tx.ts';
import { ofModel } from './on-model.ts';
import { paging, route, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { formJson, formSummaryJson } from './schemas/forms.ts';

const formType = z.enum(FORM_TYPES);
const forRecord = z.strictObject({ objectId: wholeNumber.optional() });

function permitted({ actor }: Tx, model: Model | undefined): Model {
  if (model && hasAnyRight(actor, model)) return model;
  throw new Refusal('missing', 'unknown_model', 'There is no such model, or you have no right to it.');
}

async function described(tx: Tx, form: Form, id: number | undefined) {
  return formToJson(tx, await openForm(tx, form, id === undefined ? undefined : await getRow(tx, form.model, id)));
}

export const formRoutes = [
  route({
    method: 'get',
    path: '/api/forms',
    operationId: 'listForms',
    summary: 'Lists the forms that the caller may use',
    query: z.strictObject({ model: z.string().optional(), type: formType.optional(), ...paging }),
    answer: listOf(formSummaryJson),
    handle: ({ core, actor, query: { model, type, limit, offset } }) =>
      transact(core, actor, async (tx) => {
        const isWanted = (name: string | null) => {
          const found = findModel(tx.catalog, name ?? '');
          return (
            (!found || hasAnyRight(actor, found)) &&
            (model === undefined || name?.toLowerCase() === model.toLowerCase())
          );
        };
        const items = (await storedForms(tx))
          .filter((form) => isOfferedTo(actor, form) && form.type === (type ?? form.type))
          .map((form) => formSummary(tx, form))
          .filter((form) => isWanted(form.model));
        return { items: items.slice(offset, offset + limit), total: items.length };
      }),
  }),
  route({
    method: 'get',
    path: '/api/forms/:form',
    operationId: 'getForm',
    summary: 'Describes a form as it stands for the caller, and for a record',
    params: z.object({ form: z.string() }),
    query: forRecord,
    answer: z.union([formJson, formSummaryJson]).describe('Of a wizard or a dashboard, only the summary.'),
    handle: ({ core, actor, params, query }) =>
      transact(core, actor, async (tx) => {
        const stored = await offeredForm(tx, params.form);
        if (stored.type === 'WIZARD' || stored.type === 'DASHBOARD') return formSummary(tx, stored);
        const form = withModel(tx, stored);
        permitted(tx, form.model);
        return described(tx, form, query.objectId);
      }),
  }),
  route({
    method: 'get',
    path: '/api/models/:model/form',
    operationId: 'getUsualForm',
    summary: "Describes the caller's usual form of the first of these types that a model has, or else its default form",
    params: ofModel,
    query: forRecord.extend({
      with: z.string().optional().describe('Fields that the form must let the caller edit, separated by commas.'),
      type: z
        .string()
        .transform((text) => text.split(','))
        .pipe(z.array(formType.exclude(['WIZARD', 'DASHBOARD'])))
        .describe('Form types, separated by commas, such as `UPDATE,CREATE`.'),
    }),
    answer: formJson,
    handle: ({ core, actor, params, query }) =>
      transact(core, actor, async (tx) => {
        const model = permitted(tx, findModel(tx.catalog, params.model));
        const needed = query.with?.split(',').flatMap((name) => model.fieldsByName.get(name) ?? []) ?? [];
        const fits = async (form: Form) => {
          const { fields } = await openForm(tx, form);
          return needed.every((field) => fields.some((each) => each.field === field && each.editable));
        };
        const purpose = { types: query.type, id: query.objectId, fits: needed.length > 0 ? fits : undefined };
        return described(tx, await usualForm(tx, model, purpose), query.objectId);
      }),
  }),
];
