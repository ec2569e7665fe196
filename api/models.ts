import { instanceSettings } from '../core/dynamic-fields/presentation.ts';
import { Refusal } from '../core/errors.ts';
import { findModel } from '../core/models/catalog.ts';
import type { Model } from '../core/models/model.ts';
import { type Actor, can, hasAnyRight, type Method } from '../core/records/actor.ts';
import { isKeptElsewhere } from '../core/records/other-sides.ts';
import { transact } from '../core/records/tx.ts';
import { describeField, storageOf } from '../core/validation/describe-field.ts';
import { rulesOf } from '../core/validation/rules-of.ts';
import { ofModel } from './on-model.ts';
import { route } from './route.ts';
import { listOf } from './schemas/common.ts';
import { modelJson, modelSummaryJson } from './schemas/models.ts';

function summaryOf(actor: Actor, { id, name, label, builtIn, readOnly, labelField }: Model) {
  const may = (method: Method) => can(actor, method, name) && (method === 'GET' || !readOnly);
  const rights = { read: may('GET'), create: may('POST'), update: may('PUT'), delete: may('DELETE') };
  return { id, name, label, builtIn, labelField: labelField.name, rights };
}

export const modelRoutes = [
  route({
    method: 'get',
    path: '/api/models',
    operationId: 'listModels',
    summary: 'Lists the models to which the caller has any right',
    answer: listOf(modelSummaryJson),
    handle: ({ core, actor }) =>
      transact(core, actor, async ({ catalog }) => {
        const models = [...catalog.models.values()].filter((model) => hasAnyRight(actor, model));
        const items = models.map((model) => summaryOf(actor, model));
        return { items, total: items.length };
      }),
  }),
  route({
    method: 'get',
    path: '/api/models/:model',
    operationId: 'getModel',
    summary: "Describes a model's fields",
    params: ofModel,
    answer: modelJson,
    handle: ({ core, actor, params }) =>
      transact(core, actor, async (tx) => {
        const model = findModel(tx.catalog, params.model);
        if (!model || !hasAnyRight(actor, model))
          throw new Refusal('missing', 'unknown_model', 'There is no such model, or you have no right to it.');
        const rules = await rulesOf(tx, model);
        const settings = await instanceSettings(tx);
        const fields = model.fields
          .filter((field) => !isKeptElsewhere(field) || can(actor, 'GET', field.target ?? ''))
          .map((field) => ({
            ...describeField(field, rules.get(field)),
            ...storageOf(field),
            ...(field.dynamic && settings.get(field.dynamic.instance)),
          }));
        return { ...summaryOf(actor, model), fields };
      }),
  }),
];
