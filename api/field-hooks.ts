import { z } from 'zod';
import { actionNamed, isWithinReach, parametersOf } from '../core/actions/actions.ts';
import { Refusal } from '../core/errors.ts';
import { followEdits } from '../core/field-hooks/follow-edits.ts';
import { type HookedForm, inputForm, recordForm } from '../core/field-hooks/hooked-form.ts';
import { quickSearch } from '../core/field-hooks/quick-search.ts';
import { findModel, modelNamed } from '../core/models/catalog.ts';
import { type Actor, can, demand } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { findRows } from '../core/records/find.ts';
import { noSuchRecord } from '../core/records/refusals.ts';
import { isInScope } from '../core/records/scope.ts';
import { transact } from '../core/records/tx.ts';
import { loadOwnRun } from '../core/wizards/run-record.ts';
import { demandRunning, wizardOf } from '../core/wizards/standing.ts';
import { stepForm } from '../core/wizards/step-hooks.ts';
import { withSecrets } from '../core/wizards/step-inputs.ts';
import { type Call, route, text, whileConnected, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { fieldHookJson, fieldHookRunJson, offeredRecordsJson } from './schemas/forms.ts';

const names = z.array(z.string()).max(2000);
const values = z.record(z.string(), z.unknown()).default({});
const owner = z.strictObject({ model: text.optional(), action: text.optional(), wizardRun: wholeNumber.optional() });
const place = owner.extend({ id: wholeNumber.optional(), fields: names.optional() });
type Place = z.infer<typeof place>;

/** Without an `id` it is a new record's, unless only its hooks are `listed`. */
async function formOfRecord(tx: Tx, name: string, { id, fields }: Place, listed: boolean): Promise<HookedForm> {
  const { actor, catalog } = tx;
  const exact = findModel(catalog, name)?.name ?? name;
  demand(actor, id !== undefined || (listed && can(actor, 'PUT', exact)) ? 'PUT' : 'POST', exact);
  const model = modelNamed(catalog, name);
  if (id === undefined) return recordForm(tx, model, undefined, fields);
  const [row] = await findRows(tx, model, [id]);
  if (!row || !isInScope(actor, model, row)) throw noSuchRecord(model, id);
  // A hook's answer could tell the stored values to someone who may write them but not read them.
  return recordForm(tx, model, can(actor, 'GET', exact) ? row : { id, version: row.version }, fields);
}

async function formOfAction(tx: Tx, name: string): Promise<HookedForm> {
  const action = await actionNamed(tx, name);
  if (!isWithinReach(tx, action))
    throw new Refusal('forbidden', 'forbidden', 'You may not read any model that this action is for.');
  return inputForm(tx, action.name, await parametersOf(tx, action));
}

async function formOfStep(tx: Tx, id: number): Promise<HookedForm> {
  const run = await loadOwnRun(tx, id);
  demandRunning(run);
  const wizard = await wizardOf(tx, run);
  return stepForm(tx, wizard, await withSecrets(tx, wizard, run.progress));
}

function formAt(tx: Tx, place: Place, { listed = false } = {}): Promise<HookedForm> {
  const { model, action, wizardRun } = place;
  if ([model, action, wizardRun].filter((each) => each !== undefined).length === 1) {
    if (model !== undefined) return formOfRecord(tx, model, place, listed);
    if (action !== undefined) return formOfAction(tx, action);
    if (wizardRun !== undefined) return formOfStep(tx, wizardRun);
  }
  throw new Refusal('malformed', 'invalid_request', 'Name the form with one of model, action and wizardRun.');
}

/** A form asks again as its user types, and the hooks stop when it no longer waits for them. */
async function onForm<T>(
  call: Call<unknown, unknown, Place> & { actor: Actor },
  work: (tx: Tx, form: HookedForm) => Promise<T>,
): Promise<T> {
  const signal = whileConnected(call);
  try {
    return await transact(call.core, call.actor, async (tx) => work(tx, { ...(await formAt(tx, call.body)), signal }));
  } catch (error) {
    if (!signal.aborted) throw error;
    throw new Refusal('unavailable', 'interrupted', 'The hooks were stopped before they had answered. Ask again.');
  }
}

export const fieldHookRoutes = [
  route({
    method: 'get',
    path: '/api/field-hooks',
    operationId: 'listFieldHooks',
    summary: "Lists the field hooks of a model, an action's parameters or a wizard run's step",
    query: owner,
    answer: listOf(fieldHookJson),
    refuses: [409],
    handle: ({ core, actor, query }) =>
      transact(core, actor, async (tx) => {
        const { hooks } = await formAt(tx, query, { listed: true });
        const items = hooks.map(({ hookType, trigger, target }) => ({ hookType, trigger, target }));
        return { items, total: items.length };
      }),
  }),
  route({
    method: 'post',
    path: '/api/field-hooks/runs',
    operationId: 'runFieldHooks',
    summary: 'Runs the default, linkage and validation hooks of a form that is being filled in',
    body: place.extend({
      values,
      opening: z.boolean().default(false),
      changed: names.default([]),
      validate: names.default([]),
      readOnly: names.default([]),
    }),
    answer: fieldHookRunJson,
    handle: (call) => onForm(call, (tx, form) => followEdits(tx, form, call.body)),
  }),
  route({
    method: 'post',
    path: '/api/field-hooks/searches',
    operationId: 'runSearchHook',
    summary: "Gives the records that a reference's SEARCH hook offers for a keyword",
    body: place.extend({ values, field: z.string(), keyword: text.max(1000).default('') }),
    answer: offeredRecordsJson,
    handle: (call) => onForm(call, (tx, form) => quickSearch(tx, form, call.body)),
  }),
];
