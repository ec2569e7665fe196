// A transaction in which a run's logic works.
import { z } from 'zod';
import { lock } from '../db/locks.ts';
import { parseLeniently } from '../field-hooks/hooked-inputs.ts';
import { findAttachments } from '../files/attachment-model.ts';
import { convertedInputs } from '../inputs/converted-inputs.ts';
import type { Inputs } from '../inputs/inputs.ts';
import { hostMethod } from '../logic/host-method.ts';
import { FETCH, fetchMethod } from '../logic/http-method.ts';
import { readForScript } from '../logic/reads.ts';
import { type Logic, type RunResult, runOnce } from '../logic/run-logic.ts';
import { modelNamed } from '../models/catalog.ts';
import { type Actor, withEveryRight } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { transact, txWith } from '../records/tx.ts';
import { type Action, actionToJson, boundModel, parametersOf } from './actions.ts';
import type { Attempt } from './attempt.ts';
import { failure, type Outcome } from './outcome.ts';
import { recheckedParameters } from './parameters.ts';
import { loadRun, type Run } from './run-record.ts';
import { demandEnabled, loadTarget, type Target, targetVariables } from './target.ts';

/** Beyond this many records, one lock stands for all. */
const MOST_LOCKS = 32;

export interface Task {
  attempt: Attempt;
  actor: Actor;
  action: Action;
  seconds: number;
  /** When those are up, as `Date.now` counts. */
  deadline: number;
}

/** What an engine is given. */
export interface LogicTask extends Task {
  logic: Logic;
}

export interface Scene {
  /** It has the whole tenant's rights. */
  tx: Tx;
  inputs: Inputs;
  variables: Awaited<ReturnType<typeof targetVariables>> & { parameters: Record<string, unknown> };
}

/** Undoes a transaction, and then ends the run. */
export class Failed extends Error {
  readonly outcome: Outcome;

  constructor(outcome: Outcome) {
    super(outcome.message);
    this.outcome = outcome;
  }
}

/** Runs of one action on one record take turns, so that each one's enable logic sees what the one before it did. */
async function awaitTurn(tx: Tx, action: Action, ids: number[]): Promise<void> {
  if (action.enableLogic === null) return;
  const name = `action/${tx.tenant.id}/${action.id}`;
  const single = ids.length <= MOST_LOCKS ? ids.toSorted((a, b) => a - b) : [];
  await lock(tx, name, single.length > 0 ? 'shared' : 'exclusive');
  for (const id of single) await lock(tx, `${name}/${id}`);
}

function givenParameters(run: Run): Record<string, unknown> {
  return { ...JSON.parse(run.parameters), ...JSON.parse(run.secrets ?? '{}') };
}

/** Everything that was checked on submission is checked again, since an async run may come much later. */
async function admitAgain(tx: Tx, { action, attempt }: Task, inputs: Inputs) {
  const { run, signal } = attempt;
  const ids: number[] = JSON.parse(run.objectIds);
  await awaitTurn(tx, action, ids);
  const target = await loadTarget(tx, boundModel(tx, action, run.model), ids, JSON.parse(run.ownerInfo ?? 'null'));
  await demandEnabled(tx, action, target, signal);
  return { target, values: await recheckedParameters(tx, inputs, givenParameters(run)) };
}

/** Once a command or a model has answered, it is too late to refuse. */
async function asAdmitted(tx: Tx, { attempt: { run } }: Task, inputs: Inputs) {
  const model = modelNamed(tx.catalog, run.model);
  const rows = await readForScript(tx, model, () => findRows(tx, model, JSON.parse(run.objectIds)));
  const target: Target = { model, rows, ownerInfo: JSON.parse(run.ownerInfo ?? 'null') };
  return { target, values: parseLeniently(tx, inputs, givenParameters(run), {}).values };
}

async function tuningOf(tx: Tx, { tuningOf, instruction }: Run) {
  return tuningOf === null ? null : { instruction, execResult: (await loadRun(tx, tuningOf)).execResult };
}

export function inScene<T>(task: Task, work: (scene: Scene) => Promise<T>, { isAdmitted = false } = {}): Promise<T> {
  const { attempt, actor, action } = task;
  const logged = attempt.lines.length;
  return transact(attempt.core, actor, async (own) => {
    // A transaction that has lost a race runs again.
    attempt.lines.length = logged;
    const inputs = await parametersOf(own, action);
    const { target, values } = await (isAdmitted ? asAdmitted : admitAgain)(own, task, inputs);
    const tx = txWith(own, { actor: withEveryRight(actor) });
    const variables = {
      ...(await targetVariables(tx, target)),
      action: actionToJson(action),
      parameters: await convertedInputs(tx, inputs, values),
      tuning: await tuningOf(tx, attempt.run),
    };
    return work({ tx, inputs, variables });
  });
}

export function runScript(
  { attempt, deadline }: Task,
  tx: Tx,
  logic: Logic,
  variables: Record<string, unknown>,
): Promise<RunResult> {
  const progress = hostMethod(
    { fraction: z.number().min(0).max(1), message: z.string().max(1000).optional() },
    async (_tx, { fraction, message }) => attempt.report(fraction, message),
  );
  return runOnce(tx, logic, variables, {
    milliseconds: Math.max(1, Math.ceil((deadline - Date.now()) / 1000)) * 1000,
    lane: attempt.run.async ? 'background' : 'request',
    signal: attempt.signal,
    onLog: attempt.log,
    methods: { [FETCH]: fetchMethod(attempt.signal), progress },
  });
}

/** The final status commits with the scene's writes, which is what makes them happen once. A failure undoes them. */
export async function conclude({ attempt }: Task, { tx }: Scene, outcome: Outcome): Promise<void> {
  if (outcome.status === 'FAILED') throw new Failed(outcome);
  if (outcome.download !== undefined && (await findAttachments(tx, [outcome.download])).length === 0)
    throw new Failed(failure(`The download is file ${outcome.download}, which does not exist.`));
  await attempt.end(tx, outcome);
}
