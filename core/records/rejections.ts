import { identifier } from '../db/names.ts';
import { tableIn } from '../db/session.ts';
import { isDataFault, SQL_STATE } from '../db/sql-states.ts';
import { queryText } from '../db/text-query.ts';
import { type Problem, Refusal } from '../errors.ts';
import { referencesFrom } from '../models/constraints.ts';
import type { Field, Model, Scalar } from '../models/model.ts';
import { quoted } from '../values/unreadable.ts';
import { can } from './actor.ts';
import type { Change } from './change.ts';
import type { Tx } from './context.ts';
import { matchRows } from './find.ts';
import { tokenOf, tupleOf } from './row.ts';

export type Rejections = Map<Change, Problem[]>;

/** Whether an error is the data's fault, and so fails a record instead of the job. */
export function isRejection(error: unknown): boolean {
  return error instanceof Refusal || isDataFault(error);
}

/**
 * Finds, with a query for each constraint, the changes of a run that the database will refuse.
 * It runs only after a refusal of this run or an earlier one, so a clean batch never pays for it.
 */
export async function findRejections(tx: Tx, model: Model, run: readonly Change[]): Promise<Rejections> {
  const rejections: Rejections = new Map();
  const reject = (change: Change, problem: Problem) => {
    const others = (rejections.get(change) ?? []).filter(({ message }) => message !== problem.message);
    rejections.set(change, [...others, problem]);
  };
  await findReferenced(tx, model, run, reject);
  await findDuplicates(tx, model, run, reject);
  return rejections;
}

type Reject = (change: Change, problem: Problem) => void;

/** Names the model that refers only to those who may read it. */
export function stillReferenced({ actor }: Tx, model: Model, owner: Model, field: Field): Problem {
  const [others, where] = can(actor, 'GET', owner.name) ? [owner.name, ` in ${field.name}`] : ['Other', ''];
  const message = `${others} records still refer to this ${model.name}${where}. Change or delete them first.`;
  return { column: null, code: 'referenced', message };
}

export function missingTarget({ name, target }: Field): Problem {
  return { column: name, code: 'not_found', message: `There is no ${target} with this id.` };
}

async function findReferenced(tx: Tx, model: Model, run: readonly Change[], reject: Reject): Promise<void> {
  const deletes = new Map(run.filter(({ kind }) => kind === 'delete').map((change) => [change.before?.id, change]));
  if (deletes.size === 0) return;
  for (const reference of [...tx.catalog.models.values()].flatMap(referencesFrom)) {
    if (reference.field.target !== model.name) continue;
    const column = identifier(reference.column);
    const notItself = reference.model.name === model.name ? `and t.${identifier(reference.ownerColumn)} <> k.id` : '';
    const query = `
      select k.id from unnest($1::bigint[]) k(id)
      where exists (select from ${tableIn(tx, reference.table)} t where t.${column} = k.id ${notItself})`;
    const problem = stillReferenced(tx, model, reference.model, reference.field);
    for (const [id] of await queryText(tx, query, [[...deletes.keys()]])) {
      reject(deletes.get(Number(id)) as Change, problem);
    }
  }
}

async function findDuplicates(tx: Tx, model: Model, run: readonly Change[], reject: Reject): Promise<void> {
  const keys = [];
  for (const fields of model.uniqueKeys) {
    const claims = new Map<Change, Scalar[]>();
    for (const change of run) {
      if (!change.after || (change.kind === 'update' && !fields.some((field) => change.fields.includes(field))))
        continue;
      const tuple = tupleOf(change.after, fields);
      if (!tuple.includes(null)) claims.set(change, tuple);
    }
    const tuples = [...claims.values()];
    const holders = await matchRows(tx, model, { by: fields, tuples, limit: 1 });
    const taken = new Set(tuples.filter((_, index) => holders[index]?.length).map(tokenOf));
    keys.push({ fields, claims, taken });
  }
  for (const change of run) {
    const claimed = keys.flatMap((key) =>
      key.claims.has(change) ? [{ ...key, tuple: key.claims.get(change) ?? [] }] : [],
    );
    const clashes = claimed.filter(({ taken, tuple }) => taken.has(tokenOf(tuple)));
    for (const { fields, tuple } of clashes) reject(change, duplicate(model, fields, tuple));
    if (clashes.length === 0) for (const { taken, tuple } of claimed) taken.add(tokenOf(tuple));
  }
}

function duplicate(model: Model, fields: Field[], tuple: Scalar[]): Problem {
  const values = fields.map(({ name, target }, index) =>
    target ? `this ${name}` : `${name} ${quoted(String(tuple[index]))}`,
  );
  const column = fields.at(-1)?.name ?? null;
  return { column, code: 'duplicate', message: `Another ${model.name} already has ${values.join(' and ')}.` };
}

/** What to tell the author of a single change that failed with this error. */
export function problemsOf(error: unknown, model: Model, { after }: Change): Problem[] {
  if (error instanceof Refusal) {
    return error.problems.length > 0 ? error.problems : [{ column: null, code: error.code, message: error.message }];
  }
  if (!isDataFault(error)) throw error;
  const field = referencesFrom(model).find(({ name }) => name === error.constraint)?.field;
  if (field) return [missingTarget(field)];
  if (error.code === SQL_STATE.tooLongForIndex) {
    const bytes = ({ name }: Field) => Buffer.byteLength(String(after?.[name] ?? ''));
    const column = model.uniqueKeys.flat().sort((a, b) => bytes(b) - bytes(a))[0]?.name ?? null;
    return [{ column, code: 'too_long', message: 'A unique value is too long. The limit is about 2,700 bytes.' }];
  }
  const code = error.code === SQL_STATE.unique ? 'duplicate' : 'constraint';
  return [{ column: null, code, message: `The database refused this record: ${error.message}.` }];
}
