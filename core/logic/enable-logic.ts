import type { Tx } from '../records/context.ts';
import { isObject } from '../values/exact-json.ts';
import { askLogic, type LogicRequest, type RunResult } from './run-logic.ts';

export interface Enabling {
  enabled: boolean;
  /** The logic's own reason, or what is wrong with it. */
  message?: string;
  /** Set where the logic gave no answer. */
  isBroken?: boolean;
}

export function enablingOf(name: string, { status, value, message }: RunResult): Enabling {
  if (status !== 'ok') return { enabled: false, message, isBroken: status === 'failed' };
  const answer = isObject(value) ? value : { result: value };
  if (typeof answer.result === 'boolean')
    return { enabled: answer.result, message: typeof answer.message === 'string' ? answer.message : undefined };
  const fault = `The logic "${name}" must return { result: true } or { result: false }.`;
  return { enabled: false, message: fault, isBroken: true };
}

/** Asks an enable logic, which reads with the actor's own rights. Only a clear yes enables, and so does having no logic. */
export async function askEnableLogic(
  tx: Tx,
  id: number | null,
  variables: Record<string, unknown>,
  request?: Omit<LogicRequest, 'runs'>,
): Promise<Enabling> {
  if (id === null) return { enabled: true };
  const run = await askLogic(tx, { id, whyNoWrites: 'Enable logic cannot write.' }, variables, request);
  return enablingOf(run.logicName ?? '', run);
}
