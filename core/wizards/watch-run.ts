import type { Core } from '../core.ts';
import type { Actor } from '../records/actor.ts';
import { transact } from '../records/tx.ts';
import { runToJson } from './run-json.ts';
import { loadOwnRun, runTopic } from './run-record.ts';

export function readRun(core: Core, actor: Actor, id: number) {
  return transact(core, actor, async (tx) => runToJson(tx, await loadOwnRun(tx, id)));
}

/** The run as soon as no step of it waits to be applied, or as it is when `signal` aborts. */
export async function settledRun(core: Core, actor: Actor, id: number, signal: AbortSignal) {
  for await (const _ of core.announcements.changes(runTopic(actor.tenant, id), signal)) {
    const run = await readRun(core, actor, id);
    if (!run.pending) return run;
  }
  return readRun(core, actor, id);
}
