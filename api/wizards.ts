import { z } from 'zod';
import type { Actor } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { transact } from '../core/records/tx.ts';
import { appliedSteps } from '../core/wizards/applied-steps.ts';
import { runSummary, runToJson } from '../core/wizards/run-json.ts';
import { loadOwnRun, ownRuns } from '../core/wizards/run-record.ts';
import { startRun } from '../core/wizards/start-run.ts';
import { cancelRun, goBack, submitStep } from '../core/wizards/steer-run.ts';
import { readRun, settledRun } from '../core/wizards/watch-run.ts';
import { offeredWizards, stepToJson, wizardToJson } from '../core/wizards/wizards.ts';
import {
  type Call,
  idempotencyKey,
  idempotent,
  paging,
  route,
  text,
  waiting,
  whileWaiting,
  wholeNumber,
} from './route.ts';
import { listOf } from './schemas/common.ts';
import { appliedStepJson, wizardJson, wizardRunJson, wizardRunSummaryJson } from './schemas/wizards.ts';

/** Enough for a worker that has just started to take a step up. */
const GRACE_SECONDS = 5;

const ofRun = z.object({ id: wholeNumber });
const formValues = z.record(z.string(), z.unknown()).nullish();
const revision = z.int().min(0).nullish();

/** Answers with the run that `change` names. Its workflow hears of the change from the outbox. */
async function changed(call: Call<unknown, unknown, unknown> & { actor: Actor }, change: (tx: Tx) => Promise<number>) {
  const run = await transact(call.core, call.actor, async (tx) =>
    runToJson(tx, await loadOwnRun(tx, await change(tx))),
  );
  void call.jobs.deliver();
  return run;
}

export const wizardRoutes = [
  route({
    method: 'get',
    path: '/api/wizards',
    operationId: 'listWizards',
    summary: 'Lists the wizards that the caller can start',
    answer: listOf(wizardJson),
    async handle({ core, actor }) {
      const wizards = await transact(core, actor, offeredWizards);
      const items = wizards.map((wizard) => ({ ...wizardToJson(wizard), steps: wizard.steps.map(stepToJson) }));
      return { items, total: items.length };
    },
  }),
  route({
    method: 'post',
    path: '/api/wizards/:name/runs',
    operationId: 'startWizard',
    summary: "Starts a wizard, by its name or id. The query and the body fill in the first step's fields",
    params: z.object({ name: text }),
    query: z
      .record(z.string(), z.union([z.string(), z.array(z.string())]))
      .describe("Values for the first step's fields."),
    body: z.strictObject({ formValues }),
    headers: idempotent,
    answer: wizardRunJson,
    setsLocation: true,
    async handle(call) {
      const { params, query, body, request, response } = call;
      const asked = { wizard: params.name, query, formValues: body.formValues ?? {} };
      const run = await changed(call, (tx) => startRun(tx, { ...asked, idempotencyKey: idempotencyKey(request) }));
      response.location(`/api/wizard-runs/${run.id}`);
      return run;
    },
  }),
  route({
    method: 'get',
    path: '/api/wizard-runs',
    operationId: 'listWizardRuns',
    summary: "Lists the caller's unfinished wizard runs, newest first; with `all`, the ended ones too",
    query: z.strictObject({ ...paging, all: z.stringbool().optional() }),
    answer: listOf(wizardRunSummaryJson),
    handle: ({ core, actor, query }) =>
      transact(core, actor, async (tx) => {
        const { items, total } = await ownRuns(tx, query);
        return { items: await Array.fromAsync(items, (run) => runSummary(tx, run)), total };
      }),
  }),
  route({
    method: 'get',
    path: '/api/wizard-runs/:id',
    operationId: 'getWizardRun',
    summary: 'Reads a wizard run; with `wait`, as soon as no step of it is pending',
    params: ofRun,
    query: z.strictObject(waiting),
    answer: wizardRunJson,
    handle: (call) =>
      call.query.wait > 0
        ? settledRun(call.core, call.actor, call.params.id, whileWaiting(call))
        : readRun(call.core, call.actor, call.params.id),
  }),
  route({
    method: 'get',
    path: '/api/wizard-runs/:id/steps',
    operationId: 'listAppliedSteps',
    summary: 'Lists the exec record of each step that was applied in a run, oldest first',
    params: ofRun,
    query: z.strictObject(paging),
    answer: listOf(appliedStepJson),
    handle: ({ core, actor, params, query }) => transact(core, actor, (tx) => appliedSteps(tx, params.id, query)),
  }),
  route({
    method: 'post',
    path: '/api/wizard-runs/:id/steps',
    operationId: 'submitWizardStep',
    summary: 'Submits the current step. 202 says that it is stored and has yet to be applied',
    params: ofRun,
    query: z.strictObject({ wait: waiting.wait.unwrap().optional() }),
    body: z.strictObject({ stepName: text, formValues, revision }),
    answer: wizardRunJson,
    otherStatuses: { 202: 'The step is stored, and has yet to be applied.' },
    async handle(call) {
      const { core, jobs, actor, params, query, body, response } = call;
      const isTakenUp = await jobs.update(await transact(core, actor, (tx) => submitStep(tx, params.id, body)));
      const wait = query.wait ?? GRACE_SECONDS + (isTakenUp ? core.limits.actionSeconds : 0);
      const run = await settledRun(core, actor, params.id, whileWaiting({ ...call, query: { wait } }));
      if (run.pending) response.status(202);
      return run;
    },
  }),
  route({
    method: 'post',
    path: '/api/wizard-runs/:id/back',
    operationId: 'goBackInWizard',
    summary: 'Returns to an earlier step, with the values that it had. It undoes no writes',
    params: ofRun,
    body: z.strictObject({ toStep: text.nullish(), revision }),
    answer: wizardRunJson,
    handle: (call) => changed(call, (tx) => goBack(tx, call.params.id, call.body).then(() => call.params.id)),
  }),
  route({
    method: 'post',
    path: '/api/wizard-runs/:id/cancel',
    operationId: 'cancelWizardRun',
    summary: 'Ends a wizard run. What its steps have written stays',
    params: ofRun,
    answer: wizardRunJson,
    handle: (call) => changed(call, (tx) => cancelRun(tx, call.params.id).then(() => call.params.id)),
  }),
];
