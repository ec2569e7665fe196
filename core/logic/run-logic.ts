import { tableIn } from '../db/session.ts';
import { orRefusal, Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { txWith } from '../records/tx.ts';
import type { Host } from '../sandbox/answers.ts';
import type { RunResult } from '../sandbox/protocol.ts';
import { SandboxLost, type ScriptRequest } from '../sandbox/sandbox.ts';
import { applicationFor } from './application.ts';
import { SCRIPT_ENGINE } from './engines.ts';
import type { HostMethod } from './host-method.ts';
import { keptAlive, PING_MILLISECONDS } from './keep-alive.ts';

export type { RunResult };
export { SandboxLost };

export interface Logic {
  id: number;
  name: string;
  code: string;
  engine: string;
  preLogic: number | null;
  postLogic: number | null;
  /** The content of its DynamicPrompt. */
  prompt: string | null;
}

export interface LogicRequest extends Pick<ScriptRequest, 'lane' | 'signal' | 'onLog'> {
  /** The variables of each run. All have the same names. */
  runs: ScriptRequest['runs'];
  /** Variables for every run. Scripts cannot change them. */
  shared?: Record<string, unknown>;
  /** The variable of each run whose changes are reported. */
  watch?: string;
  /** The deadline of the whole request. */
  milliseconds?: number;
  /** Further methods of `application`. */
  methods?: Record<string, HostMethod>;
}

export const allLogic = perCatalog(async (tx) => {
  // Configuration is the same for every row of a batch, so this is not a read that `onTable` must hear of.
  const session = { ...tx, onTable: undefined };
  const { rows } = await tx.client.query<Logic>(`
    select l.id, l.name, coalesce(l.code, '') as code, e.name as engine, "preLogic", "postLogic", p.content as prompt
    from ${tableIn(session, 'DynamicLogic')} l
    join ${tableIn(session, 'DynamicLogicEngine')} e on e.id = l."dynamicLogicEngine"
    left join ${tableIn(session, 'DynamicPrompt')} p on p.id = l.prompt`);
  return new Map(rows.map((logic) => [logic.id, logic]));
});

export async function logicOfAnyEngine(tx: Tx, id: number): Promise<Logic> {
  const logic = (await allLogic(tx)).get(id);
  if (!logic) throw new Refusal('missing', 'record_not_found', `There is no DynamicLogic with id ${id}.`);
  return logic;
}

/** Refuses logic that is no script. */
export async function logicById(tx: Tx, id: number): Promise<Logic> {
  const logic = await logicOfAnyEngine(tx, id);
  if (logic.engine === SCRIPT_ENGINE) return logic;
  const message = `The logic "${logic.name}" has the engine ${logic.engine}, but only ${SCRIPT_ENGINE} logic can run here.`;
  throw new Refusal('invalid', 'wrong_engine', message);
}

/** The same transaction for scripts that may only read. `why` is what one hears when it tries to write. */
export function readingOnly(tx: Tx, why: string): Tx {
  const onWrite = () => {
    throw new Refusal('forbidden', 'read_only', why);
  };
  return txWith(tx, { onWrite, reads: undefined });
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
  const { methods, milliseconds = tx.store.limits.scriptMilliseconds, ...rest } = request;
  const shared = { ...request.shared, userContext: userContextOf(tx.actor) };
  const run = (host: Host) =>
    tx.store.sandbox.run({ ...rest, tenant: tx.tenant.id, code: logic.code, shared, milliseconds, host });
  const host = applicationFor(tx, methods);
  const isLong = request.runs.length === 1 && milliseconds > PING_MILLISECONDS;
  const results = await (isLong ? keptAlive(tx, host, run) : run(host));
  for (const result of results) if (result.status === 'failed') result.message = failureOf(logic, result);
  return results;
}

export async function runOnce(
  tx: Tx,
  logic: Logic,
  variables: Record<string, unknown>,
  request: Omit<LogicRequest, 'runs'> = {},
): Promise<RunResult> {
  return (await runLogic(tx, logic, { ...request, runs: [variables] }))[0] as RunResult;
}

/** Runs logic that may only read. Logic that is missing or is no script counts as a failed run. */
export async function askLogic(
  tx: Tx,
  { id, whyNoWrites }: { id: number; whyNoWrites: string },
  variables: Record<string, unknown>,
  request?: Omit<LogicRequest, 'runs'>,
): Promise<RunResult & { logicName?: string }> {
  const run = await orRefusal(async () => {
    const logic = await logicById(tx, id);
    return { ...(await runOnce(readingOnly(tx, whyNoWrites), logic, variables, request)), logicName: logic.name };
  });
  return run instanceof Refusal ? { status: 'failed', message: run.message } : run;
}
