import { z } from 'zod';
import type { Model } from '../core/models/model.ts';
import { can } from '../core/records/actor.ts';
import { valuesFromJson } from '../core/records/from-json.ts';
import { getRow } from '../core/records/list.ts';
import type { Row } from '../core/records/row.ts';
import { createRecord, deleteRecord, updateRecord } from '../core/records/save.ts';
import { recordsToJson } from '../core/records/to-json.ts';
import type { Tx } from '../core/records/tx.ts';
import { ofModel, onModel } from './on-model.ts';
import { route, wholeNumber } from './route.ts';

const ofRecord = ofModel.extend({ id: wholeNumber });
const record = z.looseObject({ version: wholeNumber.nullish() });

async function shown(tx: Tx, model: Model, row: Row) {
  if (!can(tx.actor, 'GET', model.name)) return { id: row.id, version: row.version };
  return (await recordsToJson(tx, model, [row]))[0];
}

export const recordRoutes = [
  route({
    method: 'post',
    path: '/api/records/:model',
    summary: 'Creates a record',
    params: ofModel,
    body: record,
    status: 201,
    handle: (call) =>
      onModel(call, 'POST', async (tx, model) =>
        shown(tx, model, await createRecord(tx, model, valuesFromJson(model, call.body, tx.tenant))),
      ),
  }),
  route({
    method: 'get',
    path: '/api/records/:model/:id',
    summary: 'Reads a record',
    params: ofRecord,
    handle: (call) =>
      onModel(call, 'GET', async (tx, model) => shown(tx, model, await getRow(tx, model, call.params.id))),
  }),
  route({
    method: 'patch',
    path: '/api/records/:model/:id',
    summary: 'Changes the fields that the body names',
    params: ofRecord,
    body: record,
    handle: (call) =>
      onModel(call, 'PUT', async (tx, model) => {
        const values = valuesFromJson(model, call.body, tx.tenant);
        return shown(tx, model, await updateRecord(tx, model, call.params.id, values, call.body.version ?? undefined));
      }),
  }),
  route({
    method: 'delete',
    path: '/api/records/:model/:id',
    summary: 'Deletes a record',
    params: ofRecord,
    query: z.strictObject({ version: wholeNumber.optional() }),
    status: 204,
    handle: (call) =>
      onModel(call, 'DELETE', (tx, model) => deleteRecord(tx, model, call.params.id, call.query.version)),
  }),
];
