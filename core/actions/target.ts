// The records that an action is started on, as its logic sees them.

import { z } from 'zod';
import { Refusal } from '../errors.ts';
import { askEnableLogic, type Enabling } from '../logic/enable-logic.ts';
import { objectTypeOf } from '../logic/object-type.ts';
import { readForScript } from '../logic/reads.ts';
import { fieldOf, modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { noSuchRecord } from '../records/refusals.ts';
import type { Row } from '../records/row.ts';
import { getRow } from '../records/save.ts';
import { isInScope } from '../records/scope.ts';
import { recordsToJson } from '../records/to-json.ts';
import { quoted } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import { type Action, actionToJson } from './actions.ts';
import { MODES } from './modes.ts';

export const MOST_OBJECTS = 1000;

/** Says which record's list the action was started from. */
export const ownerInfoSchema = z.strictObject({
  ownerId: z.coerce.number().int().min(0),
  ownerClassName: z.string(),
  columnNameInOwnerClass: z.string(),
});
export type OwnerInfo = z.infer<typeof ownerInfoSchema>;

export interface Target {
  model: Model;
  rows: Row[];
  ownerInfo: OwnerInfo | null;
}

async function checkedOwner(tx: Tx, model: Model, given: OwnerInfo): Promise<OwnerInfo> {
  const owner = modelNamed(tx.catalog, given.ownerClassName);
  await getRow(tx, owner, given.ownerId);
  const field = fieldOf(owner, given.columnNameInOwnerClass);
  if (field.target === model.name) return { ...given, ownerClassName: owner.name };
  throw new Refusal('invalid', 'invalid_owner', `${owner.name}.${field.name} does not hold ${model.name} records.`);
}

/** Refuses unless the actor may read the records, and their owner. The caller has checked the right to the model. */
export async function loadTarget(tx: Tx, model: Model, ids: number[], ownerInfo?: OwnerInfo | null): Promise<Target> {
  const found = new Map((await readForScript(tx, model, () => findRows(tx, model, ids))).map((row) => [row.id, row]));
  const rows = ids.map((id) => {
    const row = found.get(id);
    if (!row || !isInScope(tx.actor, model, row)) throw noSuchRecord(model, id);
    return row;
  });
  return { model, rows, ownerInfo: ownerInfo ? await checkedOwner(tx, model, ownerInfo) : null };
}

export function demandFit({ name, mode }: Action, count: number): void {
  if (MODES[mode].fits(count)) return;
  const message = `The action ${quoted(name)} runs on ${MODES[mode].needs}, but objectIds has ${counted(count, 'id')}.`;
  throw new Refusal('invalid', 'wrong_object_count', message);
}

/** With labels and lists as far as `tx.actor` may read them. */
export async function targetVariables(tx: Tx, { model, rows, ownerInfo }: Target) {
  const objects = await recordsToJson(tx, model, rows);
  return {
    objects,
    object: objects.length === 1 ? objects[0] : null,
    objectIds: rows.map(({ id }) => id),
    objectType: objectTypeOf(model),
    ownerInfo,
  };
}

export function enablingOf(tx: Tx, action: Action, variables: object, signal?: AbortSignal): Promise<Enabling> {
  return askEnableLogic(tx, action.enableLogic, { ...variables, action: actionToJson(action) }, { signal });
}

export async function demandEnabled(tx: Tx, action: Action, target: Target, signal?: AbortSignal): Promise<void> {
  if (action.enableLogic === null) return;
  const { enabled, message = '' } = await enablingOf(tx, action, await targetVariables(tx, target), signal);
  if (enabled) return;
  throw new Refusal(
    'conflict',
    'action_disabled',
    `The action ${quoted(action.label)} is not enabled here. ${message}`.trim(),
  );
}
