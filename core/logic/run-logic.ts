import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import type { RunResult } from '../sandbox/protocol.ts';
import { SandboxLost, type ScriptRequest } from '../sandbox/sandbox.ts';
import { applicationFor } from './application.ts';
import { SCRIPT_ENGINE } from './engines.ts';

export type { RunResult };
export { SandboxLost };

export interface Logic {
  id: number;
  name: string;
  code: string;
}

export interface LogicRequest {
  /** The variables of each run. All have the same names. */
  runs: ScriptRequest['runs'];
  /** Variables for every run. Scripts cannot change them. */
  shared?: Record<string, unknown>;
  /** The variable of each run whose changes are reported. */
  watch?: string;
  /** The deadline of the whole request. */
  milliseconds?: number;
}

const allLogic = perCatalog(async (tx) => {
  // Configuration is the same for every row of a batch, so this is not a read that `onTable` must hear of.
  const session = { ...tx, onTable: undefined };
  const { rows } = await tx.client.query<Logic & { engine: string }>(`
    select l.id::integer, l.name, coalesce(l.code, '') as code, e.name as engine
    from ${tableIn(session, 'DynamicLogic')} l
    join ${tableIn(session, 'DynamicLogicEngine')} e on e.id = l."dynamicLogicEngine"`);
  return new Map(rows.map(({ engine, ...logic }) => [logic.id, { logic, engine }]));
});

export async function logicById(tx: Tx, id: number): Promise<Logic> {
  const found = (await allLogic(tx)).get(id);
  if (!found) throw new Refusal('missing', 'record_not_found', `There is no DynamicLogic with id ${id}.`);
  const { logic, engine } = found;
  if (engine === SCRIPT_ENGINE) return logic;
  const message = `The logic "${logic.name}" has the engine ${engine}, but only ${SCRIPT_ENGINE} logic can run here.`;
  throw new Refusal('invalid', 'wrong_engine', message);
}

function userContextOf({ userId, username, roles, groups, organization, tenant }: Actor) {
  return { id: userId, username, roles, groups, organization, tenant: tenant.name };
}

function failureOf({ name }: Logic, { line, message = '' }: RunResult): string {
  const fullStop = /[.!?]$/.test(message) ? '' : '.';
  const blame = `The logic "${name}" failed`;
  // In a circle of scripts, the same failure comes up through the same logic again and again.
  if (message.includes(blame)) return message;
  return `${blame}${line ? ` at line ${line}` : ''}: ${message}${fullStop}`;
}

/**
 * Runs a script once for each entry of `runs`, in order, with the rights of `tx.actor`. It undoes nothing: what a
 * failed run wrote is the caller's to roll back. Throws SandboxLost when several runs were lost together.
 */
export async function runLogic(tx: Tx, logic: Logic, request: LogicRequest): Promise<RunResult[]> {
  const results = await tx.store.sandbox.run({
    tenant: tx.tenant.id,
    code: logic.code,
    runs: request.runs,
    shared: { ...request.shared, userContext: userContextOf(tx.actor) },
    watch: request.watch,
    milliseconds: request.milliseconds ?? tx.store.limits.scriptMilliseconds,
    host: applicationFor(tx),
  });
  for (const result of results) if (result.status === 'failed') result.message = failureOf(logic, result);
  return results;
}
