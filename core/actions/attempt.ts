import { setTimeout } from 'node:timers/promises';
import type { Core } from '../core.ts';
import { type Session, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { vouchForJob } from '../jobs/open-jobs.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { withoutSecrets } from '../values/masking.ts';
import { endRun } from './end-run.ts';
import type { Outcome } from './outcome.ts';
import { RUNS, type Run, type RunChanges, updateRun } from './run-record.ts';

const TICK_MILLISECONDS = 500;

/** The run has ended or was taken up again, so nothing that this attempt does may be kept. */
export class Superseded extends Error {}

/** One try at a run. While it lasts, its log and progress are published, and it notices when it is no longer wanted. */
export class Attempt {
  readonly core: Core;
  readonly tenant: Tenant;
  readonly run: Run;
  readonly signal: AbortSignal;
  readonly lines: string[];
  readonly #over = new AbortController();
  readonly #ticks: Promise<void>;
  #progress: RunChanges = {};
  #published = '';

  constructor(core: Core, tenant: Tenant, run: Run, signal?: AbortSignal) {
    this.core = core;
    this.tenant = tenant;
    this.run = run;
    this.lines = run.execLog ? [run.execLog] : [];
    this.signal = AbortSignal.any(signal ? [signal, this.#over.signal] : [this.#over.signal]);
    this.#ticks = this.#tickUntilOver();
  }

  log = (line: string): void => void this.lines.push(line);

  /** For all text that goes on record. */
  masked(text: string): string {
    return withoutSecrets(text, Object.values(JSON.parse(this.run.secrets ?? '{}')).flat());
  }

  report(progress: number, message: string | undefined): void {
    this.#progress = { progress, progressMessage: message ? storable(this.masked(message)) : null };
  }

  /** Stores what a later attempt needs in order to go on from here. */
  async keep(changes: RunChanges): Promise<void> {
    const keep = (session: Session) => updateRun(session, this.run, { ...this.#state(), ...changes });
    if (!(await withSession(this.core.pool, this.tenant, keep))) throw new Superseded();
  }

  async end(session: Session, outcome: Outcome): Promise<void> {
    const [message, execResult, redirect] = [outcome.message, outcome.execResult, outcome.redirect].map(
      (text) => text && this.masked(text),
    );
    if (!(await endRun(session, this.run, { ...outcome, message, execResult, redirect }, this.#state())))
      throw new Superseded();
  }

  async close(): Promise<void> {
    this.#over.abort(new Superseded());
    await this.#ticks;
  }

  #state(): RunChanges {
    return { ...this.#progress, execLog: storable(this.masked(this.lines.join('\n'))) };
  }

  async #tickUntilOver(): Promise<void> {
    const { signal } = this.#over;
    while (await setTimeout(TICK_MILLISECONDS, true, { signal }).catch(() => false)) {
      // An outage is for the work itself to meet.
      const isWanted = await withSession(this.core.pool, this.tenant, (session) => this.#tick(session)).catch(
        () => true,
      );
      if (!isWanted) this.#over.abort(new Superseded());
    }
  }

  async #tick(session: Session): Promise<boolean> {
    const { id, attempt } = this.run;
    if (!this.run.async) await vouchForJob(session, 'action', id);
    const state = this.#state();
    const json = JSON.stringify(state);
    if (json !== this.#published) await updateRun(session, this.run, state);
    this.#published = json;
    const query = session.db.selectFrom(RUNS).select(['attempt', 'finishedAt']).where('id', '=', id);
    const now = await query.executeTakeFirst();
    return now?.attempt === attempt && !now.finishedAt;
  }
}
