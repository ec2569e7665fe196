import { z } from 'zod';
import { Refusal } from '../errors.ts';
import { aggregateMatching, aggregationSchema, conditionsSchema, countMatching } from '../filters/search.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { can, demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { valuesFromJson } from '../records/from-json.ts';
import type { Row } from '../records/row.ts';
import { createRecord, deleteRecord, updateRecord } from '../records/save.ts';
import { recordsToJson } from '../records/to-json.ts';
import { attempt, definesModels } from '../records/tx.ts';
import { type HostMethod, hostMethod, recordId } from './host-method.ts';
import { confirmRead } from './reads.ts';
import { find, get } from './record-reads.ts';

const model = z.string();
const conditions = conditionsSchema.optional();
const values = z.looseObject({ version: z.int().nullish() });

async function shown(tx: Tx, model: Model, row: Row) {
  if (!can(tx.actor, 'GET', model.name)) return { id: row.id, version: row.version };
  return (await recordsToJson(tx, model, [row]))[0];
}

/** A script may catch the refusal and go on, so a refused write must leave nothing behind. */
function write<T>(tx: Tx, name: string, work: (model: Model) => Promise<T>): Promise<T> {
  const model = modelNamed(tx.catalog, name);
  if (definesModels(tx.store, model.name)) {
    const message = `Scripts cannot write ${model.name} records. Change models through the API or an import.`;
    throw new Refusal('forbidden', 'forbidden', message);
  }
  return attempt(tx, () => work(model));
}

export const READING_METHODS = ['records.get', 'records.find', 'records.count', 'records.aggregate'];

export const RECORD_METHODS: Record<string, HostMethod> = {
  'records.get': get,
  'records.find': find,
  'records.count': hostMethod({ model, conditions }, (tx, args) =>
    countMatching(tx, modelNamed(tx.catalog, args.model), { conditions: args.conditions }),
  ),
  'records.aggregate': hostMethod({ model, aggregation: aggregationSchema }, (tx, args) =>
    aggregateMatching(tx, modelNamed(tx.catalog, args.model), args.aggregation),
  ),
  'records.create': hostMethod({ model, values }, (tx, args) =>
    write(tx, args.model, async (model) => {
      demand(tx.actor, 'POST', model.name);
      return shown(
        tx,
        model,
        await createRecord(tx, model, valuesFromJson(model, args.values, { ...tx.tenant, fromScript: true })),
      );
    }),
  ),
  'records.update': hostMethod({ model, id: recordId, values }, (tx, args) =>
    write(tx, args.model, async (model) => {
      demand(tx.actor, 'PUT', model.name);
      const changed = valuesFromJson(model, args.values, { ...tx.tenant, fromScript: true });
      await confirmRead(tx, model, args.id);
      return shown(tx, model, await updateRecord(tx, model, args.id, changed, args.values.version ?? undefined));
    }),
  ),
  'records.delete': hostMethod({ model, id: recordId }, (tx, args) =>
    write(tx, args.model, async (model) => {
      await confirmRead(tx, model, args.id);
      await deleteRecord(tx, model, args.id);
    }),
  ),
};
