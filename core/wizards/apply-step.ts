import { loadActor } from '../access/actors.ts';
import { type Session, transaction, withSession } from '../db/session.ts';
import { isDataFault } from '../db/sql-states.ts';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { convertedInputs } from '../inputs/converted-inputs.ts';
import { inputsWith } from '../inputs/inputs.ts';
import { FETCH, fetchMethod } from '../logic/http-method.ts';
import { logicById, type RunResult, runOnce } from '../logic/run-logic.ts';
import { withEveryRight } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { transact, txWith } from '../records/tx.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { typedValues } from './form-values.ts';
import { followResult } from './next-step.ts';
import { masked } from './progress.ts';
import { type Move, moveRun, type Run } from './run-record.ts';
import { demandStep, wizardOf } from './standing.ts';
import { runInputs } from './step-inputs.ts';
import { readResult } from './step-result.ts';
import type { StepOutcome } from './wizard-models.ts';
import { infoOf, type Step, stepToJson, type Wizard, wizardToJson } from './wizards.ts';

/** One try at a submitted step. It learns the last three on its way, and keeps them when its writes are undone. */
interface Attempt {
  run: Run;
  signal: AbortSignal;
  startedAt: Date;
  lines: string[];
  username: string;
  idleSeconds?: number;
}

/** The run was cancelled, or another try has applied the step. */
class Superseded extends Error {}

/** The logic has thrown the interrupt exception. */
class Interrupted extends Error {}

async function convertedValues(tx: Tx, wizard: Wizard, { progress }: Run) {
  const stored = progress.current.values;
  const inputs = inputsWith((await runInputs(tx, wizard, progress)).fields.filter(({ name }) => name in stored));
  const { values, problems } = typedValues(tx, inputs, stored);
  if (problems.length === 0) return convertedInputs(tx, inputs, values);
  const labels = inputs.fields.filter(({ name }) => problems.some(({ column }) => column === name));
  const message = `The wizard was changed, and the value of ${labels.map(({ label }) => label).join(', ')} no longer fits.`;
  throw new Refusal('conflict', 'wizard_changed', `${message} Go back and enter it again.`);
}

async function runStepLogic(own: Tx, wizard: Wizard, step: Step, attempt: Attempt): Promise<RunResult> {
  if (step.coreLogic === null) return { status: 'ok' };
  const { run, signal, lines } = attempt;
  const tx = txWith(own, { actor: withEveryRight(own.actor) });
  const variables = {
    wizard: wizardToJson(wizard),
    step: stepToJson(step),
    formValues: run.progress.current.values,
    convertedValues: await convertedValues(tx, wizard, run),
  };
  return runOnce(tx, await logicById(tx, step.coreLogic), variables, {
    milliseconds: tx.store.limits.actionSeconds * 1000,
    lane: 'request',
    methods: { [FETCH]: fetchMethod(signal) },
    signal,
    onLog: (line) => lines.push(line),
  });
}

/** The run's move and the exec record commit with the step's writes, which is what makes those happen once. */
async function conclude(session: Session, attempt: Attempt, move: Move & { outcome: StepOutcome }, next?: Step) {
  const { run, lines, username, startedAt, idleSeconds } = attempt;
  const shown = (text: string) => storable(masked(masked(text, run.progress), move.progress ?? run.progress));
  const message = move.message && shown(move.message);
  if (!(await moveRun(session, run, { ...move, message, idleSeconds }))) throw new Superseded();
  await session.db
    .insertInto('DynamicWizardExecRecord')
    .values({
      wizard: run.wizard,
      run: run.id,
      step: run.progress.current.stepName,
      status: move.outcome,
      nextStep: next?.name,
      message,
      execLog: shown(lines.join('\n')),
      startedAt,
      finishedAt: new Date(),
      user: run.user,
      createdBy: username,
      lastUpdatedBy: username,
    })
    .execute();
}

async function perform(tx: Tx, attempt: Attempt): Promise<void> {
  const { run } = attempt;
  // A transaction that has lost a race runs again.
  attempt.lines.length = 0;
  const wizard = await wizardOf(tx, run);
  const step = demandStep(wizard, run);
  attempt.idleSeconds = infoOf(wizard).idleSeconds;
  const { status, value, data, message: thrown } = await runStepLogic(tx, wizard, step, attempt);
  if (status === 'interrupted') throw new Interrupted(thrown || 'The step was interrupted by its logic.');
  if (status === 'failed') throw new Refusal('invalid', 'logic_failed', thrown ?? '');
  const result = readResult(status === 'warning' ? data : value, run.progress.current.values);
  const { next, progress } = await followResult(tx, wizard, step, run.progress, result);
  const message = thrown || result.message || undefined;
  const outcome = message || status === 'warning' ? 'SUCCESS_WITH_WARNING' : 'SUCCESS';
  await conclude(tx, attempt, { status: next ? 'RUNNING' : 'COMPLETED', progress, outcome, message }, next);
}

/** Why the user stays on the step. Nothing for an error that trying again may cure. */
function setbackOf(error: unknown): { outcome: StepOutcome; message: string } | undefined {
  if (error instanceof Interrupted) return { outcome: 'INTERRUPTED', message: error.message };
  if (error instanceof Refusal) return { outcome: 'FAILED', message: error.message };
  if (isDataFault(error)) return { outcome: 'FAILED', message: "The database refused this step's changes." };
  return undefined;
}

async function performOrStay(store: Store, tenant: Tenant, attempt: Attempt): Promise<void> {
  try {
    const actor = await withSession(store.pool, tenant, (session) => loadActor(session, attempt.run.user));
    attempt.username = actor.username;
    await transact(store, actor, (tx) => perform(tx, attempt));
  } catch (error) {
    attempt.signal.throwIfAborted();
    const setback = setbackOf(error);
    if (!setback) throw error;
    await transaction(store.pool, tenant, (session) => conclude(session, attempt, setback));
  }
}

/** Applies the step that a run has stored. It may be repeated at any point, also while another try is under way. */
export async function applyStep(store: Store, tenant: Tenant, run: Run, signal: AbortSignal): Promise<void> {
  try {
    await performOrStay(store, tenant, { run, signal, startedAt: new Date(), lines: [], username: 'system' });
  } catch (error) {
    if (!(error instanceof Superseded)) throw error;
  }
}
