import { z } from 'zod';
import { Refusal } from '../errors.ts';
import {
  aggregateMatching,
  aggregationSchema,
  conditionsSchema,
  countMatching,
  findMatching,
  sortSchema,
} from '../filters/search.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { counted } from '../models/spelling.ts';
import { can, demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { valuesFromJson } from '../records/from-json.ts';
import type { Row } from '../records/row.ts';
import { createRecord, deleteRecord, updateRecord } from '../records/save.ts';
import { isInScope } from '../records/scope.ts';
import { type RecordJson, recordsToJson } from '../records/to-json.ts';
import { attempt, definesModels } from '../records/tx.ts';
import type { HostCall } from '../sandbox/answers.ts';
import { type HostMethod, hostMethod } from './host-method.ts';
import { confirmRead, readForScript } from './reads.ts';

const MOST_FOUND = 10_000;

const model = z.string();
const conditions = conditionsSchema.optional();
const options = z
  .strictObject({
    sort: sortSchema.nullish(),
    limit: z.int().min(0).max(MOST_FOUND).optional(),
    offset: z.int().min(0).optional(),
  })
  .optional();
const values = z.looseObject({ version: z.int().nullish() });

/** An id, or a record or reference that has one. */
export const recordId = z.preprocess(
  (given) => (typeof given === 'object' && given !== null && 'id' in given ? given.id : given),
  z.int(),
);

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

async function getRecords(tx: Tx, name: string, ids: number[]): Promise<RecordJson[]> {
  const model = modelNamed(tx.catalog, name);
  demand(tx.actor, 'GET', model.name);
  if (ids.length === 0) return [];
  const rows = await readForScript(tx, model, () => findRows(tx, model, ids));
  const visible = rows.filter((row) => isInScope(tx.actor, model, row));
  return recordsToJson(tx, model, visible);
}

const getArguments = z.tuple([model, recordId]);

/** Serves the calls of `records.get` with one query for each model. It leaves those that are refused to be made alone. */
export async function getTogether(tx: Tx, calls: HostCall[]): Promise<Map<HostCall, unknown>> {
  const gets = calls.flatMap((call) => {
    const args = call.method === 'records.get' && getArguments.safeParse(call.args).data;
    return args ? { call, name: args[0], id: args[1] } : [];
  });
  const served = new Map<HostCall, unknown>();
  for (const [name, group] of Map.groupBy(gets, ({ name }) => name)) {
    try {
      const ids = group.map(({ id }) => id);
      const records = new Map((await getRecords(tx, name, ids)).map((record) => [record.id, record]));
      for (const { call, id } of group) served.set(call, records.get(id) ?? null);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return served;
}

export const READING_METHODS = ['records.get', 'records.find', 'records.count', 'records.aggregate'];

export const RECORD_METHODS: Record<string, HostMethod> = {
  'records.get': hostMethod({ model, id: recordId.optional() }, async (tx, { model, id }) => {
    const [record = null] = await getRecords(tx, model, id === undefined ? [] : [id]);
    return record;
  }),
  'records.find': hostMethod({ model, conditions, options }, async (tx, { conditions, options, ...args }) => {
    const model = modelNamed(tx.catalog, args.model);
    const search = { ...options, conditions, limit: options?.limit ?? MOST_FOUND + 1 };
    const rows = await readForScript(tx, model, () => findMatching(tx, model, search));
    if (rows.length <= MOST_FOUND) return recordsToJson(tx, model, rows);
    const message = `More than ${counted(MOST_FOUND, `${model.name} record`)} match. Add conditions, or page with limit and offset.`;
    throw new Refusal('tooLarge', 'too_many_records', message);
  }),
  'records.count': hostMethod({ model, conditions }, (tx, args) =>
    countMatching(tx, modelNamed(tx.catalog, args.model), args.conditions),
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
