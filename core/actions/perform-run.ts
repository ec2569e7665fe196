import { loadActor } from '../access/actors.ts';
import type { Core } from '../core.ts';
import { transaction, withSession } from '../db/session.ts';
import { isPassing } from '../db/sql-states.ts';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { jobName } from '../jobs/job-names.ts';
import { addToLogContext } from '../log.ts';
import { COMMAND_ENGINE, LLM_ENGINE, SCRIPT_ENGINE } from '../logic/engines.ts';
import { type Logic, logicOfAnyEngine } from '../logic/run-logic.ts';
import { transact } from '../records/tx.ts';
import { actionNamed, infoOf } from './actions.ts';
import { Attempt, Superseded } from './attempt.ts';
import { BUILT_IN_ACTIONS } from './built-in-actions.ts';
import { performCommand } from './command-engine.ts';
import { cutOff, endRun, finishRun } from './end-run.ts';
import { performLlm } from './llm-engine.ts';
import { failure, type Outcome, outcomeOf } from './outcome.ts';
import { loadRun, type Run, updateRun } from './run-record.ts';
import { conclude, Failed, inScene, type LogicTask, runScript, type Task } from './scene.ts';
import { awaitSeeds } from './seed-engine.ts';

/** A run that keeps losing its worker may be what brings the worker down. */
const MOST_ATTEMPTS = 20;

function performScript(task: LogicTask): Promise<void> {
  return inScene(task, async (scene) =>
    conclude(task, scene, outcomeOf(await runScript(task, scene.tx, task.logic, scene.variables))),
  );
}

function performBuiltIn(task: Task): Promise<void> {
  return inScene(task, async (scene) => {
    const execResult = await BUILT_IN_ACTIONS.get(task.action.name)?.perform?.(scene.tx, scene.variables.objectIds);
    await conclude(task, scene, { status: 'SUCCESS', execResult });
  });
}

const ENGINES: Record<string, ((task: LogicTask) => Promise<void>) | undefined> = {
  [SCRIPT_ENGINE]: performScript,
  [COMMAND_ENGINE]: performCommand,
  [LLM_ENGINE]: performLlm,
};

/** Makes the caller the only one who may end the run. Gives nothing if there is no more to do. */
function takeUp({ pool }: Core, tenant: Tenant, id: number, by: 'request' | 'workflow'): Promise<Run | undefined> {
  return transaction(pool, tenant, async (session) => {
    const run = await loadRun(session, id, { lock: true });
    const isAbandoned = by === 'workflow' && !run.async;
    if (isAbandoned || run.attempt >= MOST_ATTEMPTS) {
      const cause = isAbandoned
        ? 'The run was cut off when its server stopped.'
        : `The run was interrupted ${run.attempt} times.`;
      await endRun(session, run, cutOff(run, cause));
      return undefined;
    }
    const again = run.commandStarted || run.package !== null ? '' : 'The run was interrupted and is taken up again.';
    return updateRun(session, run, {
      status: 'RUNNING',
      attempt: run.attempt + 1,
      startedAt: run.startedAt ?? new Date(),
      ...(run.attempt > 0 && {
        execLog: [run.execLog, again].filter(Boolean).join('\n'),
        progress: null,
        progressMessage: null,
      }),
    });
  });
}

async function taskFor(attempt: Attempt): Promise<Task & { logic?: Logic }> {
  const { core, tenant, run } = attempt;
  const actor = await withSession(core.pool, tenant, (session) => loadActor(session, run.user));
  return transact(core, actor, async (tx) => {
    const action = await actionNamed(tx, run.action);
    const most = run.async ? core.limits.asyncActionSeconds : core.limits.actionSeconds;
    const seconds = Math.min(most, infoOf(action).timeoutSeconds ?? most);
    const logic = action.coreLogic === null ? undefined : await logicOfAnyEngine(tx, action.coreLogic);
    return { attempt, actor, action, logic, seconds, deadline: Date.now() + seconds * 1000 };
  });
}

/** Gives an outcome where the engine has not ended the run itself. */
async function work(attempt: Attempt): Promise<Outcome | undefined> {
  const { core, tenant, run } = attempt;
  try {
    if (run.package !== null) return await awaitSeeds(core, tenant, run.package, attempt);
    const task = await taskFor(attempt);
    const { logic } = task;
    const engine = logic && ENGINES[logic.engine];
    if (logic && !engine) return failure(`Millrace cannot run logic of the engine ${logic.engine}.`);
    await (engine ? engine({ ...task, logic }) : performBuiltIn(task));
    return undefined;
  } catch (error) {
    attempt.signal.throwIfAborted();
    if (error instanceof Failed) return error.outcome;
    if (error instanceof Refusal) return failure(error.message);
    throw error;
  }
}

async function perform(core: Core, tenant: Tenant, run: Run | undefined, signal?: AbortSignal): Promise<void> {
  if (!run) return;
  const attempt = new Attempt(core, tenant, run, signal);
  try {
    const outcome = await work(attempt);
    if (outcome) await transaction(core.pool, tenant, (session) => attempt.end(session, outcome));
  } catch (error) {
    if (!(error instanceof Superseded)) throw error;
  } finally {
    await attempt.close();
  }
}

/** For a workflow's activity, which may be repeated at any point. */
export async function performAsyncRun(core: Core, tenant: Tenant, id: number, signal: AbortSignal): Promise<void> {
  await perform(core, tenant, await takeUp(core, tenant, id, 'workflow'), signal);
}

/** For the request that submitted it. Nobody tries it again. */
export async function performSyncRun(core: Core, tenant: Tenant, id: number): Promise<void> {
  addToLogContext({ job: jobName('action', tenant, id) });
  try {
    await perform(core, tenant, await takeUp(core, tenant, id, 'request'));
  } catch (error) {
    const cause = isPassing(error) ? 'The database was busy or away.' : 'The run stopped on an internal error.';
    await finishRun(core, tenant, id, cause);
    if (!isPassing(error)) throw error;
  }
}
