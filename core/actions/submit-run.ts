import { hash } from 'node:crypto';
import type { Insertable } from 'kysely';
import type { Tables } from '../db/tables.ts';
import { earlierJob } from '../jobs/idempotency.ts';
import { postToJob } from '../jobs/open-jobs.ts';
import type { Actor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { transact } from '../records/tx.ts';
import type { ServerSeeds } from '../seeds/reload-seeds.ts';
import { actionNamed, boundModel, parametersOf } from './actions.ts';
import { BUILT_IN_ACTIONS } from './built-in-actions.ts';
import { checkedParameters, storedParameters, withoutPasswords } from './parameters.ts';
import { RUNS, type Run } from './run-record.ts';
import { startSeeds } from './seed-engine.ts';
import { demandEnabled, demandFit, loadTarget, type OwnerInfo } from './target.ts';

export interface RunRequest extends Partial<Pick<Run, 'rerunOf' | 'tuningOf' | 'instruction'>> {
  action: string;
  model?: string;
  objectIds?: number[] | null;
  parameters?: Record<string, unknown> | null;
  ownerInfo?: OwnerInfo | null;
  idempotencyKey?: string;
}

function earlierRun(tx: Tx, key: string | undefined, digest: string): Promise<Run | undefined> {
  const own = tx.db.selectFrom(RUNS).selectAll().where('user', '=', tx.actor.userId);
  return earlierJob(tx, tx.actor, key, {
    noun: 'action run',
    find: async (key) => (await own.where('idempotencyKey', '=', key).executeTakeFirst()) as Run | undefined,
    isSameRequest: (run) => run.request === digest,
  });
}

/** The run that this request has made before, or else the values of a new one. */
async function admit(tx: Tx, request: RunRequest) {
  const { idempotencyKey, rerunOf, tuningOf, instruction } = request;
  const { userId: user, username } = tx.actor;
  const action = await actionNamed(tx, request.action);
  const inputs = await parametersOf(tx, action);
  const digest = hash(
    'sha256',
    JSON.stringify({ ...request, parameters: withoutPasswords(inputs, request.parameters) }),
  );
  const earlier = await earlierRun(tx, idempotencyKey, digest);
  if (earlier) return { earlier };

  const model = boundModel(tx, action, request.model);
  const ids = [...new Set(request.objectIds)];
  demandFit(action, ids.length);
  const target = await loadTarget(tx, model, ids, request.ownerInfo);
  await demandEnabled(tx, action, target);
  const values = {
    ...storedParameters(inputs, await checkedParameters(tx, action.name, inputs, request.parameters ?? {})),
    ...{ idempotencyKey, rerunOf, tuningOf, instruction, user, createdBy: username, lastUpdatedBy: username },
    action: action.name,
    model: model.name,
    objectIds: JSON.stringify(ids),
    ownerInfo: target.ownerInfo && JSON.stringify(target.ownerInfo),
    async: action.enableAsync,
    request: digest,
  };
  return { values, loadsSeeds: action.coreLogic === null && !BUILT_IN_ACTIONS.get(action.name)?.perform };
}

/** A sync run has no workflow unless the sweep finds it abandoned. */
async function createRun(tx: Tx, values: Insertable<Tables[typeof RUNS]>): Promise<Submitted> {
  const run = (await tx.db.insertInto(RUNS).values(values).returningAll().executeTakeFirstOrThrow()) as Run;
  await postToJob(tx, 'action', run.id, run.async ? 'start' : null);
  return { run, isNew: true };
}

export interface Submitted {
  run: Run;
  /** False for a request that repeats an earlier one's Idempotency-Key. */
  isNew: boolean;
}

/** Checks a request and stores its run. It is for the caller to perform a new one that is not async. */
export async function submitRun(
  store: Store,
  actor: Actor,
  request: RunRequest,
  seeds: ServerSeeds,
): Promise<Submitted> {
  const admitted = await transact(store, actor, async (tx) => {
    const { earlier, values, loadsSeeds } = await admit(tx, request);
    if (earlier) return { run: earlier, isNew: false };
    return loadsSeeds ? values : createRun(tx, values);
  });
  if ('run' in admitted) return admitted;
  // Only this node may have the seed folder, and a package is stored outside any transaction.
  const seedPackage = await startSeeds(store, actor, admitted, seeds);
  return transact(store, actor, async (tx) => {
    const earlier = await earlierRun(tx, admitted.idempotencyKey, admitted.request);
    return earlier ? { run: earlier, isNew: false } : createRun(tx, { ...admitted, package: seedPackage });
  });
}
