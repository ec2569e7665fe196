import { type Addressed, isOfferedTo } from '../access/audience.ts';
import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { type Inputs, inputsOf } from '../inputs/inputs.ts';
import { findModel, modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { looseName } from '../models/spelling.ts';
import { type Actor, can, demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { quoted } from '../values/unreadable.ts';
import { ACTION, ACTION_BINDING, ACTION_GROUP, actionInfoSchema } from './action-models.ts';
import { BUILT_IN_ACTIONS } from './built-in-actions.ts';
import type { Mode } from './modes.ts';

interface Shown {
  id: number;
  name: string;
  label: string;
  icon: string | null;
  helpText: string | null;
}

export interface Binding {
  model: number;
  displaySequence: number | null;
  group: (Shown & { organization: number | null; displaySequence: number | null }) | null;
}

/** A DynamicAction record, with the models that it is bound to. */
export interface Action extends Shown, Addressed {
  mode: Mode;
  confirmType: string;
  confirmMessage: string | null;
  /** Empty for a built-in action. */
  coreLogic: number | null;
  enableLogic: number | null;
  enableAsync: boolean;
  supportFineTuning: boolean;
  extInfo: string | null;
  bindings: Binding[];
}

export const allActions = perCatalog(async (tx) => {
  const { rows } = await tx.client.query<Action>(`
    select a.*, to_json(array(
      select json_build_object('model', b."domainClass", 'displaySequence', b."displaySequence", 'group', to_json(g))
      from ${tableIn(tx, ACTION_BINDING.name)} b left join ${tableIn(tx, ACTION_GROUP.name)} g on g.id = b."group"
      where b."dynamicAction" = a.id
    )) as bindings
    from ${tableIn(tx, ACTION.name)} a order by id`);
  return rows;
});

export function mayUse(actor: Actor, action: Action): boolean {
  return action.coreLogic === null ? actor.admin : isOfferedTo(actor, action);
}

function modelsOf({ catalog }: Tx, { bindings }: Action): Model[] {
  return [...catalog.models.values()].filter(({ id }) => bindings.some(({ model }) => model === id));
}

/** Whether the actor may run it on some model. */
export function isWithinReach(tx: Tx, action: Action): boolean {
  return mayUse(tx.actor, action) && modelsOf(tx, action).some(({ name }) => can(tx.actor, 'GET', name));
}

/** An action that the actor may use. Where only one fits, its name may be written without spaces and in any case. */
export async function actionNamed(tx: Tx, name: string): Promise<Action> {
  const alike = (await allActions(tx)).filter((each) => looseName(each.name) === looseName(name));
  const action = alike.length === 1 ? alike[0] : alike.find((each) => each.name === name);
  if (!action) throw new Refusal('missing', 'action_not_found', `There is no action named ${quoted(name)}.`);
  if (mayUse(tx.actor, action)) return action;
  const message = `You may not run the action ${quoted(action.name)}. It is for other roles or another organization.`;
  throw new Refusal('forbidden', 'forbidden', message);
}

/** The model that the actor runs it on. An action with only one needs no `name`. */
export function boundModel(tx: Tx, action: Action, name: string | undefined): Model {
  const models = modelsOf(tx, action);
  if (name === undefined && models.length > 1)
    throw new Refusal('malformed', 'model_required', 'This action is for several models. Name one in "model".');
  const wanted = name ?? models[0]?.name;
  if (wanted !== undefined) demand(tx.actor, 'GET', findModel(tx.catalog, wanted)?.name ?? wanted);
  const model = wanted === undefined ? undefined : modelNamed(tx.catalog, wanted);
  if (model && models.includes(model)) return model;
  const fault = `The action ${quoted(action.name)} is not for ${model?.name ?? 'any model'}.`;
  throw new Refusal('invalid', 'action_not_bound', `${fault} A ${ACTION_BINDING.name} record binds it to a model.`);
}

export async function parametersOf(tx: Tx, action: Action): Promise<Inputs> {
  return BUILT_IN_ACTIONS.get(action.name)?.inputs ?? inputsOf(tx, 'ACTION_PARAMETER_FIELD', action.id);
}

export function infoOf({ extInfo }: Action) {
  return actionInfoSchema.parse(JSON.parse(extInfo ?? '{}'));
}

export function actionToJson(action: Action) {
  const { id, name, label, icon, helpText, mode, confirmType, confirmMessage, enableAsync, supportFineTuning } = action;
  const shown = { id, name, label, icon, helpText, mode, confirmType, confirmMessage, enableAsync, supportFineTuning };
  return { ...shown, extInfo: infoOf(action) };
}
