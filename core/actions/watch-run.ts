import type { Core } from '../core.ts';
import { withSession } from '../db/session.ts';
import { historyLinks } from '../jobs/history.ts';
import type { Actor } from '../records/actor.ts';
import { runsToJson } from './run-json.ts';
import { loadVisibleRun, runTopic } from './run-record.ts';

function lookAt(core: Core, actor: Actor, id: number) {
  return withSession(core.pool, actor.tenant, async (session) => {
    const run = await loadVisibleRun(session, actor, id);
    return { run, json: (await runsToJson(session, [run], historyLinks(core, actor)))[0] };
  });
}

export async function readRun(core: Core, actor: Actor, id: number) {
  return (await lookAt(core, actor, id)).json;
}

/** The run now and after each change, until it has ended or `signal` aborts. */
export async function* watchRun(core: Core, actor: Actor, id: number, signal: AbortSignal) {
  let shown: number | undefined;
  for await (const _ of core.announcements.changes(runTopic(actor.tenant, id), signal)) {
    const { run, json } = await lookAt(core, actor, id);
    if (run.version !== shown) yield json;
    if (run.finishedAt) return;
    shown = run.version;
  }
}
