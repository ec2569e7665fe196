// What commands and language models share. They work outside any transaction, between a pre-logic and a post-logic.
import { Refusal } from '../errors.ts';
import type { Input } from '../inputs/inputs.ts';
import type { Replacements } from '../logic/placeholders.ts';
import { logicById, readingOnly } from '../logic/run-logic.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { isObject } from '../values/exact-json.ts';
import { dateText } from './date-text.ts';
import { failure, type Outcome, outcomeOf } from './outcome.ts';
import { conclude, Failed, inScene, type LogicTask, runScript, type Scene } from './scene.ts';

export interface Output {
  stdout: string;
  stderr: string;
  exitCode: number | null;
  /** What makes it less than a success, unless a post-logic decides. */
  warning?: string;
}

function parameterText(field: Input, value: unknown, timeZone: string): unknown {
  if (DATA_TYPES[field.type].family !== 'date' || value === null) return value;
  return Array.isArray(value) ? value.map((item) => dateText(item, timeZone)) : dateText(String(value), timeZone);
}

async function fromPreLogic(task: LogicTask, { tx, variables }: Scene): Promise<Replacements> {
  if (task.logic.preLogic === null) return {};
  const logic = await logicById(tx, task.logic.preLogic);
  const reading = readingOnly(tx, 'A pre-logic cannot write. Write in the post-logic.');
  const {
    status,
    value,
    message = `The logic "${logic.name}" stopped the action.`,
  } = await runScript(task, reading, logic, variables);
  if (status !== 'ok') throw new Failed(failure(message));
  const given = isObject(value) && isObject(value.result) && Object.keys(value).length === 1 ? value.result : value;
  if (isObject(given) || given === undefined || given === null) return given ?? {};
  throw new Refusal('invalid', 'bad_pre_logic', `The logic "${logic.name}" must return an object of placeholders.`);
}

/** A parameter cannot pass for the user or the record. A pre-logic can replace anything. */
function replacementsFor(task: LogicTask): Promise<Replacements> {
  return inScene(task, async (scene) => {
    const { tx, inputs, variables } = scene;
    // Found out now, while nothing has happened.
    if (task.logic.postLogic !== null) await logicById(tx, task.logic.postLogic);
    const parameters = inputs.fields.map((field) => {
      const { key } = field.dynamic;
      return [key, parameterText(field, variables.parameters[key], tx.tenant.timeZone)];
    });
    const { username, roles } = task.actor;
    return { ...Object.fromEntries(parameters), ...variables, username, roles, ...(await fromPreLogic(task, scene)) };
  });
}

async function outcomeFor(
  task: LogicTask,
  { tx, variables }: Scene,
  { warning, ...streams }: Output,
): Promise<Outcome> {
  const { postLogic } = task.logic;
  if (postLogic !== null)
    return outcomeOf(await runScript(task, tx, await logicById(tx, postLogic), { ...variables, ...streams }));
  return { status: warning ? 'SUCCESS_WITH_WARNING' : 'SUCCESS', message: warning, execResult: streams.stdout };
}

/** `call` must `keep` its output, so that an attempt after a crash goes on with the post-logic. */
export async function runOutside(
  task: LogicTask,
  call: (replacements: Replacements, signal: AbortSignal) => Promise<Output>,
): Promise<void> {
  const { attempt, deadline, seconds } = task;
  const ask = async () => {
    const replacements = await replacementsFor(task);
    const timeUp = AbortSignal.timeout(Math.max(1, Math.ceil(deadline - Date.now())));
    return call(replacements, AbortSignal.any([attempt.signal, timeUp])).catch((error: unknown) => {
      if (!timeUp.aborted || attempt.signal.aborted) throw error;
      throw new Failed(failure(`It did not finish within ${seconds} s, and was stopped.`));
    });
  };
  const output: Output = attempt.run.output === null ? await ask() : JSON.parse(attempt.run.output);
  await inScene(task, async (scene) => conclude(task, scene, await outcomeFor(task, scene, output)), {
    isAdmitted: true,
  });
}
