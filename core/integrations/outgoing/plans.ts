// Asks an integration's logic what to send for its events.
import { z } from 'zod';
import { headersSchema } from '../../egress/headers.ts';
import { Refusal } from '../../errors.ts';
import { enablingOf } from '../../logic/enable-logic.ts';
import type { HostMethod } from '../../logic/host-method.ts';
import { FETCH, fetchMethod } from '../../logic/http-method.ts';
import {
  type LogicRequest,
  logicById,
  type RunResult,
  readingOnly,
  runLogic,
  SandboxLost,
} from '../../logic/run-logic.ts';
import type { Actor } from '../../records/actor.ts';
import type { Store, Tx } from '../../records/context.ts';
import { transact, txWith } from '../../records/tx.ts';
import { commonVariables, type Integration } from '../integrations.ts';
import { defaultBody, type Event, eventVariables } from './events.ts';

export type Plan = { enableResult?: boolean; log?: string; message?: string } & (
  | { kind: 'send'; headers: Record<string, string>; body: unknown }
  /** `done`: the logic has seen to the event itself. */
  | { kind: 'done' | 'skipped' | 'failed' }
);

/** The logic writes or fetches, so each event needs a run and a transaction of its own. */
class NeedsOwnRun extends Error {}

class Undone extends Error {}

const resultSchema = z.strictObject({
  requestNeeded: z.boolean().nullish(),
  headers: headersSchema.nullish(),
  body: z
    .unknown()
    .refine((body) => !(body instanceof Uint8Array), 'Expected an object, a list or text')
    .optional(),
});

function planOf(event: Event, { status, value, data, message }: RunResult): Plan {
  if (status === 'failed' || status === 'interrupted')
    return { kind: 'failed', message: message || 'The logic was interrupted.' };
  const parsed = resultSchema.safeParse((status === 'warning' ? data : value) ?? {});
  if (parsed.error) {
    const faults = parsed.error.issues.map(
      ({ path, message }) => `${path.join('.')}${path.length > 0 ? ': ' : ''}${message}.`,
    );
    return {
      kind: 'failed',
      message: `The core logic must return { requestNeeded, headers, body }. ${faults.join(' ')}`,
    };
  }
  const { requestNeeded, headers, body } = parsed.data;
  if (requestNeeded === false) return { kind: 'done', message };
  return { kind: 'send', headers: headers ?? {}, body: body ?? defaultBody(event), message };
}

type Terms = Omit<LogicRequest, 'runs'>;

async function runFor(tx: Tx, integration: Integration, id: number, events: Event[], terms: Terms) {
  const logic = await logicById(tx, id);
  const request = { ...terms, shared: commonVariables(integration), runs: events.map(eventVariables) };
  return { name: logic.name, results: await runLogic(tx, logic, request) };
}

/** The plans of the events that the core logic is not to see, and what the enable logic said of the others. */
async function screen(tx: Tx, integration: Integration, events: Event[], { signal }: Terms) {
  const plans = new Map<Event, Plan>();
  const logs = new Map<Event, string | undefined>();
  for (const event of events) {
    const { request } = event.delivery;
    if (request !== null) plans.set(event, JSON.parse(request));
    else if (event.isForeign)
      plans.set(event, { kind: 'skipped', message: 'The record belongs to another organization.' });
  }
  if (integration.enableLogic === null) return { plans, logs };
  const asked = events.filter((event) => !plans.has(event));
  const reading = readingOnly(tx, 'Enable logic cannot write.');
  const { name, results } = await runFor(reading, integration, integration.enableLogic, asked, { signal });
  for (const [index, event] of asked.entries()) {
    const result = results[index] as RunResult;
    const { enabled, isBroken, message } = enablingOf(name, result);
    if (enabled) logs.set(event, result.log);
    else if (isBroken) plans.set(event, { kind: 'failed', message, log: result.log });
    else plans.set(event, { kind: 'skipped', enableResult: false, message, log: result.log });
  }
  return { plans, logs };
}

async function plansFor(tx: Tx, integration: Integration, events: Event[], terms: Terms): Promise<Plan[]> {
  const { coreLogic, enableLogic } = integration;
  const { plans, logs } = await screen(tx, integration, events, terms);
  const open = events.filter((event) => !plans.has(event));
  const ran = coreLogic === null ? undefined : await runFor(tx, integration, coreLogic, open, terms);
  for (const [index, event] of open.entries()) {
    const result = ran?.results[index] ?? { status: 'ok' };
    const log = [logs.get(event), result.log].filter(Boolean).join('\n') || undefined;
    plans.set(event, { ...planOf(event, result), log, enableResult: enableLogic === null ? undefined : true });
  }
  return events.map((event) => plans.get(event) as Plan);
}

function failedOn(error: unknown): Plan {
  if (!(error instanceof Refusal)) throw error;
  return { kind: 'failed', message: error.message };
}

/** One call of the sandbox for all events. It gives nothing, and has had no effect, if they need runs of their own. */
export async function planTogether(
  tx: Tx,
  integration: Integration,
  events: Event[],
  signal: AbortSignal,
): Promise<Plan[] | undefined> {
  const stop = () => {
    throw new NeedsOwnRun();
  };
  const computing = txWith(tx, { onWrite: stop, reads: undefined });
  return plansFor(computing, integration, events, { signal, methods: { [FETCH]: stop } }).catch((error: unknown) => {
    if (error instanceof SandboxLost || error instanceof NeedsOwnRun) return undefined;
    const plan = failedOn(error);
    return events.map(() => plan);
  });
}

/** What a run that wrote has answered commits with its writes, so that no later attempt makes them again. */
async function keepPlan({ db }: Tx, { delivery }: Event, plan: Plan): Promise<void> {
  const { numUpdatedRows } = await db
    .updateTable('_deliveries')
    .set({ request: JSON.stringify(plan) })
    .where('id', '=', delivery.id)
    .where('attempts', '=', delivery.attempts)
    .where('request', 'is', null)
    .executeTakeFirst();
  if (!numUpdatedRows) throw new Refusal('conflict', 'superseded', 'Another worker has taken the event over.');
}

export async function planAlone(
  store: Store,
  actor: Actor,
  integration: Integration,
  event: Event,
  signal: AbortSignal,
): Promise<Plan> {
  let wrote = false;
  const onWrite = () => {
    wrote = true;
  };
  // Nobody must wait for a receiver, so no record is locked during a fetch: not by a write, and not by a read.
  const fetch: HostMethod = (...call) => {
    if (!wrote) return fetchMethod(signal)(...call);
    throw new Refusal(
      'conflict',
      'fetch_after_write',
      'Fetch first and write afterwards, so that no record waits for the receiver.',
    );
  };
  const terms: Terms = {
    signal,
    lane: 'outgoing',
    methods: { [FETCH]: fetch },
    milliseconds: store.limits.actionSeconds * 1000,
  };
  let plan: Plan | undefined;
  try {
    await transact(store, actor, async (tx) => {
      wrote = false;
      [plan] = await plansFor(txWith(tx, { onWrite, reads: undefined }), integration, [event], terms);
      if (!plan || plan.kind === 'failed') throw new Undone();
      if (wrote) await keepPlan(tx, event, plan);
    });
  } catch (error) {
    if (!(error instanceof Undone)) return failedOn(error);
  }
  return plan as Plan;
}
