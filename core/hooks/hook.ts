import { tableIn } from '../db/session.ts';
import type { Problem } from '../errors.ts';
import { logicById, type RunResult, runLogic } from '../logic/run-logic.ts';
import type { Model, Values } from '../models/model.ts';
import { withEveryRight } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import type { HookNote } from '../records/journal.ts';
import { txWith } from '../records/tx.ts';
import { isObject } from '../values/exact-json.ts';
import { type HookType, OBJECT_HOOK } from './hook-models.ts';

/** An active DynamicObjectHook record. */
export interface Hook {
  name: string;
  organization: number;
  objectType: number;
  hookType: HookType;
  coreLogic: number;
}

const STATUSES = { ok: 'SUCCESS', warning: 'WARNING', interrupted: 'INTERRUPTED', failed: 'FAILED' } as const;
const UNEXPLAINED: Partial<Record<RunResult['status'], (hook: string) => string>> = {
  warning: (hook) => `The hook "${hook}" warns about this record.`,
  interrupted: (hook) => `The hook "${hook}" refused this record.`,
};
const LONGEST_LABEL = 80;

const activeHooks = perCatalog(async (tx) => {
  const { rows } = await tx.client.query<Hook>(
    `select name, organization, "objectType", "hookType", "coreLogic" from ${tableIn(tx, OBJECT_HOOK.name)} where active order by id`,
  );
  return Map.groupBy(rows, ({ objectType }) => objectType);
});

/** In the order they were created. */
export async function everyHookOn(tx: Tx, model: Model): Promise<Hook[]> {
  return (await activeHooks(tx)).get(model.id ?? 0) ?? [];
}

/** The root organization's hooks, and those of organizations at or above the actor's. */
export async function hooksOn(tx: Tx, model: Model, type?: HookType): Promise<Hook[]> {
  return (await everyHookOn(tx, model)).filter(
    ({ organization, hookType }) =>
      hookType === (type ?? hookType) &&
      (organization === tx.tenant.rootOrganization || tx.actor.lineage.includes(organization)),
  );
}

type Request = Parameters<typeof runLogic>[2];

/** Hooks act with the whole tenant's rights, in the caller's name. */
export async function runHook(tx: Tx, { coreLogic, hookType }: Hook, request: Request): Promise<RunResult[]> {
  const logic = await logicById(tx, coreLogic);
  return runLogic(txWith(tx, { actor: withEveryRight(tx.actor) }), logic, {
    ...request,
    shared: { hookType, ...request.shared },
  });
}

/** PostgreSQL stores no NUL, and a script can say anything. */
function storable(text: string | undefined): string | undefined {
  return text?.replaceAll('\0', '\\0').toWellFormed();
}

/** Nothing for a run that went well and logged nothing. */
export function noteOf(
  { name, hookType }: Hook,
  model: Model,
  record: Values,
  result: RunResult,
): HookNote | undefined {
  if (result.status === 'ok' && !result.log) return undefined;
  const label = model.labelField.target || model.labelField.secret ? undefined : record[model.labelField.name];
  return {
    hook: name,
    hookType,
    model: model.name,
    record: String(label || record.id || 'new')
      .slice(0, LONGEST_LABEL)
      .toWellFormed(),
    status: STATUSES[result.status],
    message: storable(result.message) || UNEXPLAINED[result.status]?.(name),
    field: isObject(result.data) ? model.fieldsByName.get(String(result.data.field))?.name : undefined,
    log: storable(result.log),
  };
}

/** The problem with which a run stops what it was running for, if it does. */
export function problemOf(note: HookNote | undefined): Problem | undefined {
  if (note?.status !== 'INTERRUPTED' && note?.status !== 'FAILED') return undefined;
  const { message = '', field = null } = note;
  return { column: field, code: note.status === 'FAILED' ? 'hook_failed' : 'hook_interrupted', message };
}
