// Requests that start from an earlier run. They are checked like any other, with the rights of whoever makes them.
import { Refusal } from '../errors.ts';
import { isPassword } from '../inputs/inputs.ts';
import { inputNamed } from '../inputs/read-inputs.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { actionNamed, parametersOf } from './actions.ts';
import { IMPORT_SEEDS } from './built-in-actions.ts';
import { loadVisibleRun, type Run } from './run-record.ts';
import type { RunRequest } from './submit-run.ts';

type Parameters = RunRequest['parameters'];

async function endedRun(tx: Tx, id: number): Promise<Run> {
  const run = await loadVisibleRun(tx, tx.actor, id);
  if (run.finishedAt) return run;
  throw new Refusal('conflict', 'run_not_ended', `Run ${id} has not ended. Wait for it, or cancel it.`);
}

/** `changed` replaces some of the parameters. Those that the action no longer has, or that only hooks fill, are left out. */
async function requestLike(tx: Tx, run: Run, changed: Parameters): Promise<RunRequest> {
  const inputs = await parametersOf(tx, await actionNamed(tx, run.action));
  const replaced = Object.keys(changed ?? {}).map((key) => inputNamed(inputs, key));
  const kept = Object.entries(JSON.parse(run.parameters)).filter(([key, value]) => {
    const field = inputNamed(inputs, key);
    if (!field?.editable || replaced.includes(field)) return false;
    if (!(run.action === IMPORT_SEEDS || (isPassword(field) && value !== null))) return true;
    const message = `${field.label} was not kept. Give it again in "parameters".`;
    throw new Refusal('invalid', 'invalid_parameters', message, [{ column: key, code: 'required', message }]);
  });
  return {
    action: run.action,
    model: run.model,
    objectIds: JSON.parse(run.objectIds),
    ownerInfo: JSON.parse(run.ownerInfo ?? 'null'),
    parameters: { ...Object.fromEntries(kept), ...changed },
  };
}

export async function rerunRequest(tx: Tx, id: number, changed: Parameters): Promise<RunRequest> {
  const run = await endedRun(tx, id);
  const { tuningOf, instruction } = run;
  return { ...(await requestLike(tx, run, changed)), rerunOf: id, ...(tuningOf !== null && { tuningOf, instruction }) };
}

export async function tuningRequest(tx: Tx, id: number, instruction: string, changed: Parameters): Promise<RunRequest> {
  const run = await endedRun(tx, id);
  if (!(await actionNamed(tx, run.action)).supportFineTuning)
    throw new Refusal('conflict', 'not_tunable', `The action ${quoted(run.action)} does not have supportFineTuning.`);
  if (run.status === 'FAILED')
    throw new Refusal('conflict', 'not_tunable', `Run ${id} failed, so it has no result to tune. Run it again.`);
  return { ...(await requestLike(tx, run, changed)), tuningOf: id, instruction };
}
