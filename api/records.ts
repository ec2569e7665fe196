import { z } from 'zod';
import { formFor, openForm } from '../core/forms/open-form.ts';
import { saveThroughForm } from '../core/forms/save-form.ts';
import { withTransients } from '../core/forms/transients.ts';
import { showDetail, showRecords, viewSchema } from '../core/hooks/show.ts';
import type { Model } from '../core/models/model.ts';
import { can } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { valuesFromJson } from '../core/records/from-json.ts';
import { warningsIn } from '../core/records/journal.ts';
import type { Row } from '../core/records/row.ts';
import { createRecord, deleteRecord, getRow, updateRecord } from '../core/records/save.ts';
import { isInScope } from '../core/records/scope.ts';
import type { RecordJson } from '../core/records/to-json.ts';
import { ofModel, onModel } from './on-model.ts';
import { route, wholeNumber } from './route.ts';
import { deletionJson, recordJson } from './schemas/records.ts';

const ofRecord = ofModel.extend({ id: wholeNumber });
const record = z
  .looseObject({ version: wholeNumber.nullish().describe('The version that was read. A stale one gets 409.') })
  .meta({
    id: 'RecordValues',
    description: 'Values by field. An id is enough for a reference.',
    examples: [{ name: 'Ada' }],
  });
const throughForm = z.strictObject({
  form: z.string().min(1, "Expected a form's id or name").optional().describe("A form's id or name."),
});

function withWarnings({ journal }: Tx, answer: RecordJson | undefined, model?: Model): RecordJson | undefined {
  const warnings = warningsIn(journal.notes).map(({ message }) => message);
  if (warnings.length === 0) return answer;
  const atFields = warningsIn(journal.notes.filter((note) => note.field && note.model === model?.name));
  return { ...answer, '@warnings': warnings, ...(atFields.length > 0 && { '@fieldWarnings': atFields }) };
}

async function saved(tx: Tx, model: Model, row: Row) {
  const mayRead = can(tx.actor, 'GET', model.name) && isInScope(tx.actor, model, row);
  const [shown] = mayRead ? await showRecords(tx, model, [row], {}, 'DETAIL') : [{ id: row.id, version: row.version }];
  return withWarnings(tx, shown, model);
}

export const recordRoutes = [
  route({
    method: 'post',
    path: '/api/records/:model',
    operationId: 'createRecord',
    summary: 'Creates a record',
    params: ofModel,
    query: throughForm,
    body: record,
    status: 201,
    answer: recordJson,
    handle: (call) =>
      onModel(call, 'POST', async (tx, model) => {
        const { form } = call.query;
        if (form) return saved(tx, model, await saveThroughForm(tx, model, { form, json: call.body }));
        return saved(tx, model, await createRecord(tx, model, valuesFromJson(model, call.body, tx.tenant)));
      }),
  }),
  route({
    method: 'get',
    path: '/api/records/:model/:id',
    operationId: 'getRecord',
    summary: 'Reads a record',
    params: ofRecord,
    query: throughForm.extend(viewSchema.shape),
    answer: recordJson,
    handle: (call) =>
      onModel(call, 'GET', async (tx, model) => {
        const row = await getRow(tx, model, call.params.id);
        const { form } = call.query;
        const fields = form ? (await openForm(tx, await formFor(tx, model, form, 'INLINE_DISPLAY'), row)).fields : [];
        const [shown] = await withTransients(tx, model, fields, [await showDetail(tx, model, row, call.query)]);
        return withWarnings(tx, shown);
      }),
  }),
  route({
    method: 'patch',
    path: '/api/records/:model/:id',
    operationId: 'updateRecord',
    summary: 'Changes the fields that the body names',
    params: ofRecord,
    query: throughForm,
    body: record,
    answer: recordJson,
    handle: (call) =>
      onModel(call, 'PUT', async (tx, model) => {
        const [{ form }, { id }] = [call.query, call.params];
        if (form) return saved(tx, model, await saveThroughForm(tx, model, { form, id, json: call.body }));
        const values = valuesFromJson(model, call.body, tx.tenant);
        return saved(tx, model, await updateRecord(tx, model, id, values, call.body.version ?? undefined));
      }),
  }),
  route({
    method: 'delete',
    path: '/api/records/:model/:id',
    operationId: 'deleteRecord',
    summary: 'Deletes a record',
    params: ofRecord,
    query: z.strictObject({ version: wholeNumber.optional() }),
    status: 204,
    answer: deletionJson,
    otherStatuses: { 200: 'It is deleted, and a hook has warned.' },
    async handle(call) {
      const warned = await onModel(call, 'DELETE', async (tx, model) => {
        await deleteRecord(tx, model, call.params.id, call.query.version);
        return withWarnings(tx, undefined);
      });
      if (warned) call.response.status(200);
      return warned;
    },
  }),
];
