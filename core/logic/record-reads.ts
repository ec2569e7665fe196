import { z } from 'zod';
import { Refusal } from '../errors.ts';
import { conditionsSchema, findMatching, sortSchema } from '../filters/search.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { isInScope } from '../records/scope.ts';
import { type RecordJson, recordsToJson } from '../records/to-json.ts';
import type { HostCall } from '../sandbox/answers.ts';
import { counted } from '../values/wording.ts';
import { hostMethod, recordId } from './host-method.ts';
import { readForScript } from './reads.ts';

const MOST_FOUND = 10_000;
/** Finds are served together until they have this many rows, or have taken this long. */
const ROWS_TOGETHER = 1000;
const MILLISECONDS_TOGETHER = 500;

const model = z.string();
const options = z.strictObject({
  sort: sortSchema.nullish(),
  limit: z.int().min(0).max(MOST_FOUND).optional(),
  offset: z.int().min(0).optional(),
});

interface Found {
  model: Model;
  rows: Row[];
}

async function getRecords(tx: Tx, name: string, ids: number[]): Promise<RecordJson[]> {
  const model = modelNamed(tx.catalog, name);
  demand(tx.actor, 'GET', model.name);
  if (ids.length === 0) return [];
  const rows = await readForScript(tx, model, () => findRows(tx, model, ids));
  const visible = rows.filter((row) => isInScope(tx.actor, model, row));
  return recordsToJson(tx, model, visible);
}

export const get = hostMethod({ model, id: recordId.optional() }, async (tx, { model, id }) => {
  const [record = null] = await getRecords(tx, model, id === undefined ? [] : [id]);
  return record;
});

const search = hostMethod(
  { model, conditions: conditionsSchema.optional(), options: options.optional() },
  async (tx, { conditions, options, ...args }): Promise<Found> => {
    const model = modelNamed(tx.catalog, args.model);
    const search = { ...options, conditions, limit: options?.limit ?? MOST_FOUND + 1 };
    const rows = await readForScript(tx, model, () => findMatching(tx, model, search));
    if (rows.length <= MOST_FOUND) return { model, rows };
    const message = `More than ${counted(MOST_FOUND, `${model.name} record`)} match. Add conditions, or page with limit and offset.`;
    throw new Refusal('tooLarge', 'too_many_records', message);
  },
);

export async function find(tx: Tx, name: string, args: unknown[]): Promise<RecordJson[]> {
  const { model, rows } = await search(tx, name, args);
  return recordsToJson(tx, model, rows);
}

async function unlessRefused<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const getArguments = z.tuple([model, recordId]);

/** One query for each model. */
async function* getTogether(tx: Tx, calls: HostCall[]): AsyncGenerator<[HostCall, unknown]> {
  const gets = calls.flatMap((call) => {
    const args = call.method === 'records.get' && getArguments.safeParse(call.args).data;
    return args ? { call, name: args[0], id: args[1] } : [];
  });
  for (const [name, group] of Map.groupBy(gets, ({ name }) => name)) {
    const ids = group.map(({ id }) => id);
    const records = await unlessRefused(() => getRecords(tx, name, ids));
    if (!records) continue;
    const byId = new Map(records.map((record) => [record.id, record]));
    for (const { call, id } of group) yield [call, byId.get(id) ?? null];
  }
}

/** Each has its own query, but they share those for lists and labels. */
async function* findTogether(tx: Tx, calls: HostCall[]): AsyncGenerator<[HostCall, unknown]> {
  const finds: (Found & { call: HostCall })[] = [];
  const end = performance.now() + MILLISECONDS_TOGETHER;
  let rowCount = 0;
  for (const call of calls.filter(({ method }) => method === 'records.find')) {
    const found = await unlessRefused(() => search(tx, call.method, call.args));
    if (!found) break;
    finds.push({ ...found, call });
    rowCount += found.rows.length;
    if (rowCount > ROWS_TOGETHER || performance.now() > end) break;
  }
  for (const [model, group] of Map.groupBy(finds, ({ model }) => model)) {
    const all = group.flatMap(({ rows }) => rows);
    const records = await unlessRefused(() => recordsToJson(tx, model, all));
    if (records) for (const { call, rows } of group) yield [call, records.splice(0, rows.length)];
  }
}

/** The values of the calls that can share queries. One that would be refused is left to be made alone. */
export async function readTogether(tx: Tx, calls: HostCall[]): Promise<Map<HostCall, unknown>> {
  const values = new Map<HostCall, unknown>();
  for (const read of [getTogether, findTogether]) {
    for await (const [call, value] of read(tx, calls)) values.set(call, value);
  }
  return values;
}
