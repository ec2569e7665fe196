import { addAbortListener, setMaxListeners } from 'node:events';
import type { Core } from '../../core.ts';
import { type Session, transaction, withSession } from '../../db/session.ts';
import { withinShare } from '../../db/shares.ts';
import type { Tenant } from '../../db/tables.ts';
import { Refusal } from '../../errors.ts';
import type { Actor } from '../../records/actor.ts';
import { transact } from '../../records/tx.ts';
import { type Exchange, execRecordOf, storeExecRecords } from '../exec-records.ts';
import { actorOf } from '../integration-users.ts';
import type { Integration } from '../integrations.ts';
import { eventsOf } from './events.ts';
import { type Due, settleDeliveries, webhookIdOf } from './outbox.ts';
import { type Plan, planAlone, planTogether } from './plans.ts';
import { post } from './post.ts';
import { recordHealth, stateOf } from './receiver-state.ts';
import { isGone, seemsDown, settle } from './retries.ts';

/** Nothing more of a wave is begun after this. It bounds what a crash sends twice, and silences a worker that was frozen. */
const WAVE_MILLISECONDS = 2000;
/** When the worker stops, a request that is out may still get its answer. To break it off means sending it again. */
const LINGER_MILLISECONDS = 10_000;
const FAILURES_BEFORE_HOLD = 32;
const STATUSES = { done: 'SUCCESS', skipped: 'SKIPPED', failed: 'FAILED' } as const;

export interface Attempted {
  delivery: Due;
  exchange: Exchange;
}

/** An event that is ready for its attempt. */
interface Prepared {
  delivery: Due;
  plan(): Plan | Promise<Plan>;
}

/** Sends one integration's events for one activity, in waves that hold at most one event of each record. */
export class Sender {
  readonly #core: Core;
  readonly #tenant: Tenant;
  readonly #turn: number;
  readonly #signal: AbortSignal;
  readonly #overdue = new AbortController();
  #runsAlone = false;
  #failuresInARow = 0;
  #isGone = false;

  constructor(core: Core, tenant: Tenant, turn: number, signal: AbortSignal) {
    this.#core = core;
    this.#tenant = tenant;
    this.#turn = turn;
    this.#signal = AbortSignal.any([signal]);
    setMaxListeners(0, this.#signal, this.#overdue.signal);
    addAbortListener(signal, () => setTimeout(() => this.#overdue.abort(signal.reason), LINGER_MILLISECONDS).unref());
  }

  /** Whether the receiver is to be left alone for now. */
  get hasGivenUp(): boolean {
    return this.#isGone || this.#failuresInARow >= FAILURES_BEFORE_HOLD;
  }

  /** Attempts as many as there is time for, from the first on, and records them. */
  async sendWave(integration: Integration, deliveries: Due[]): Promise<Attempted[]> {
    const prepared = await this.#prepare(integration, deliveries);
    const end = performance.now() + WAVE_MILLISECONDS;
    const attempted: Attempted[] = [];
    // The lanes share one generator, so logic that runs alone takes one sandbox and one connection however slow it is.
    const planned = this.#planned(prepared, end);
    const work = async () => {
      for await (const { delivery, plan } of planned) attempted.push(await this.#attempt(integration, delivery, plan));
    };
    const lanes = await Promise.allSettled(Array.from({ length: integration.info.concurrency }, work));
    if (attempted.length > 0)
      await transaction(this.#core.pool, this.#tenant, (session) => this.#record(session, integration, attempted));
    for (const lane of lanes) if (lane.status === 'rejected') throw lane.reason;
    return attempted;
  }

  async *#planned(prepared: Prepared[], end: number): AsyncGenerator<{ delivery: Due; plan: Plan }> {
    for (const { delivery, plan } of prepared) {
      if (this.hasGivenUp || this.#signal.aborted || performance.now() > end) return;
      yield { delivery, plan: await plan() };
    }
  }

  async #prepare(integration: Integration, deliveries: Due[]): Promise<Prepared[]> {
    const [core, signal] = [this.#core, this.#signal];
    let actor: Actor;
    try {
      actor = await withSession(core.pool, this.#tenant, (session) => actorOf(session, integration));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return deliveries.map((delivery) => ({ delivery, plan: () => ({ kind: 'failed', message: error.message }) }));
    }
    const { events, plans } = await transact(core, actor, async (tx) => {
      const events = await eventsOf(tx, integration, deliveries);
      return { events, plans: this.#runsAlone ? undefined : await planTogether(tx, integration, events, signal) };
    });
    if (plans) return deliveries.map((delivery, index) => ({ delivery, plan: () => plans[index] as Plan }));
    this.#runsAlone = true;
    // Those that are failing wait for each other, and leave the rest their turns.
    const { failingSince } =
      (await withSession(core.pool, this.#tenant, (session) => stateOf(session, integration.id))) ?? {};
    const share = failingSince ? 'failing receivers' : 'receivers';
    return events.map((event) => ({
      delivery: event.delivery,
      plan: () => withinShare(core.pool, share, signal, () => planAlone(core, actor, integration, event, signal)),
    }));
  }

  async #attempt(integration: Integration, delivery: Due, plan: Plan): Promise<Attempted> {
    const webhookId = webhookIdOf(delivery);
    const sent: Exchange =
      plan.kind === 'send'
        ? await post(
            this.#core,
            integration,
            { webhookId, headers: plan.headers, body: plan.body },
            this.#overdue.signal,
          )
        : { status: STATUSES[plan.kind] };
    if (sent.request) this.#failuresInARow = seemsDown(sent) ? this.#failuresInARow + 1 : 0;
    this.#isGone ||= isGone(sent);
    const { enableResult, log } = plan;
    const about = { webhookId, delivery: delivery.id, attempt: delivery.attempts + 1, enableResult, log };
    return { delivery, exchange: Object.assign(sent, about, { message: sent.message ?? plan.message }) };
  }

  async #record(session: Session, integration: Integration, attempted: Attempted[]): Promise<void> {
    const schedule = integration.info.retrySeconds ?? this.#core.settings.retrySeconds;
    const exchanges = attempted.map(({ exchange }) => exchange);
    await recordHealth(session, integration, { turn: this.#turn, exchanges, schedule, isDown: this.hasGivenUp });
    const records = exchanges.map((exchange) => execRecordOf(integration, exchange));
    await storeExecRecords(session, records);
    await settleDeliveries(
      session,
      attempted.map(({ delivery, exchange }, index) => ({
        ...settle(delivery, exchange, schedule),
        message: records[index]?.message,
      })),
    );
  }
}
