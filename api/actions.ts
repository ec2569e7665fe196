import { z } from 'zod';
import { cancelRun } from '../core/actions/end-run.ts';
import { rerunRequest, tuningRequest } from '../core/actions/follow-ups.ts';
import { listActions } from '../core/actions/list-actions.ts';
import { performSyncRun } from '../core/actions/perform-run.ts';
import { runsToJson } from '../core/actions/run-json.ts';
import { listRuns } from '../core/actions/run-record.ts';
import { type RunRequest, submitRun } from '../core/actions/submit-run.ts';
import { loadTarget, MOST_OBJECTS, ownerInfoSchema } from '../core/actions/target.ts';
import { readRun, watchRun } from '../core/actions/watch-run.ts';
import { withSession } from '../core/db/session.ts';
import { historyLinks } from '../core/jobs/history.ts';
import type { Actor } from '../core/records/actor.ts';
import { transact } from '../core/records/tx.ts';
import { eventsOf } from './answer.ts';
import { sendEvents } from './events.ts';
import { onModel } from './on-model.ts';
import {
  type Call,
  idempotencyKey,
  idempotent,
  paging,
  parseInput,
  route,
  text,
  waiting,
  whileConnected,
  whileWaiting,
  wholeNumber,
} from './route.ts';
import { actionJson, actionRunJson } from './schemas/actions.ts';
import { listOf } from './schemas/common.ts';

type ActorCall = Call<unknown, unknown, unknown> & { actor: Actor };

const ofRun = z.object({ id: wholeNumber });
const id = z.union(
  [
    z.int().min(0),
    z
      .string()
      .regex(/^\d{1,15}$/)
      .transform(Number),
  ],
  'Expected a record id',
);
const objectIds = z.array(id).max(MOST_OBJECTS);
const parameters = z.record(z.string(), z.unknown()).nullish();
const withCommas = z.preprocess((given) => (given ? String(given).split(',') : []), objectIds);

async function lastOf(call: ActorCall, id: number, signal: AbortSignal) {
  let latest: Awaited<ReturnType<typeof readRun>>;
  for await (const run of watchRun(call.core, call.actor, id, signal)) latest = run;
  return latest;
}

async function start(call: ActorCall, asked: RunRequest) {
  const { core, jobs, actor, seeds, request, response } = call;
  const { run, isNew } = await submitRun(core, actor, { ...asked, idempotencyKey: idempotencyKey(request) }, seeds);
  response.location(`/api/action-runs/${run.id}`);
  if (run.async) {
    response.status(202);
    const json = await readRun(core, actor, run.id);
    void jobs.deliver();
    return json;
  }
  if (isNew) await performSyncRun(core, actor.tenant, run.id);
  return lastOf(call, run.id, whileConnected(call));
}

const STARTS_A_RUN = {
  headers: idempotent,
  answer: actionRunJson,
  otherStatuses: { 202: 'The action is async, and runs in the background.' },
  setsLocation: true,
} as const;

export const actionRoutes = [
  route({
    method: 'get',
    path: '/api/actions',
    operationId: 'listActions',
    summary: 'Lists the actions that the caller can run on a model, or on some of its records',
    query: z.strictObject({ model: text, objectIds: withCommas, ...ownerInfoSchema.partial().shape }),
    answer: listOf(actionJson),
    handle({ core, actor, query: { model, objectIds, ...owner } }) {
      const ownerInfo = Object.keys(owner).length > 0 ? parseInput(ownerInfoSchema, owner, 'query') : null;
      return onModel({ core, actor, params: { model } }, 'GET', async (tx, found) => {
        const items = await listActions(tx, await loadTarget(tx, found, [...new Set(objectIds)], ownerInfo));
        return { items, total: items.length };
      });
    },
  }),
  route({
    method: 'post',
    path: '/api/actions/:name/runs',
    operationId: 'runAction',
    summary: 'Runs an action, or starts it if it is async',
    params: z.object({ name: text }),
    body: z.strictObject({
      model: text.optional(),
      objectIds: objectIds.nullish(),
      parameters,
      ownerInfo: ownerInfoSchema.nullish(),
    }),
    ...STARTS_A_RUN,
    handle: (call) => start(call, { ...call.body, action: call.params.name }),
  }),
  route({
    method: 'get',
    path: '/api/action-runs',
    operationId: 'listActionRuns',
    summary: 'Lists action runs, newest first',
    query: z.strictObject(paging),
    answer: listOf(actionRunJson),
    handle: ({ core, actor, query }) =>
      withSession(core.pool, actor.tenant, async (session) => {
        const { items, total } = await listRuns(session, actor, query);
        return { items: await runsToJson(session, items, historyLinks(core, actor)), total };
      }),
  }),
  route({
    method: 'get',
    path: '/api/action-runs/:id',
    operationId: 'getActionRun',
    summary: 'Reads an action run; with `wait`, as soon as it has ended',
    params: ofRun,
    query: z.strictObject(waiting),
    answer: actionRunJson,
    handle: (call) =>
      call.query.wait > 0
        ? lastOf(call, call.params.id, whileWaiting(call))
        : readRun(call.core, call.actor, call.params.id),
  }),
  route({
    method: 'get',
    path: '/api/action-runs/:id/events',
    operationId: 'watchActionRun',
    summary: 'Sends the run as a server-sent event at each change, until it has ended',
    params: ofRun,
    answer: eventsOf(actionRunJson, 'The data of each event is an ActionRun.'),
    async handle(call) {
      const { core, actor, params, response } = call;
      await readRun(core, actor, params.id);
      await sendEvents(response, watchRun(core, actor, params.id, whileConnected(call)), (run) => run);
    },
  }),
  route({
    method: 'post',
    path: '/api/action-runs/:id/cancel',
    operationId: 'cancelActionRun',
    summary: 'Ends a run, and keeps none of its writes',
    params: ofRun,
    answer: actionRunJson,
    async handle({ core, actor, params }) {
      await cancelRun(core, actor, params.id);
      return readRun(core, actor, params.id);
    },
  }),
  route({
    method: 'post',
    path: '/api/action-runs/:id/rerun',
    operationId: 'rerunAction',
    summary: 'Runs the action again on the same records, with any changed parameters',
    params: ofRun,
    body: z.strictObject({ parameters }),
    ...STARTS_A_RUN,
    async handle(call) {
      const { core, actor, params, body } = call;
      return start(call, await transact(core, actor, (tx) => rerunRequest(tx, params.id, body.parameters)));
    },
  }),
  route({
    method: 'post',
    path: '/api/action-runs/:id/tune',
    operationId: 'tuneActionRun',
    summary: "Runs the action again with a follow-up instruction about this run's result",
    params: ofRun,
    body: z.strictObject({ instruction: text.trim().min(1).max(100_000), parameters }),
    ...STARTS_A_RUN,
    async handle(call) {
      const { core, actor, params, body } = call;
      return start(
        call,
        await transact(core, actor, (tx) => tuningRequest(tx, params.id, body.instruction, body.parameters)),
      );
    },
  }),
];
