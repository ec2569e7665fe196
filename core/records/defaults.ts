import { targetOf } from '../models/catalog.ts';
import { readText } from '../models/data-types.ts';
import type { Field, Model, Scalar } from '../models/model.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { can } from './actor.ts';
import type { Tx } from './context.ts';
import { matchRows } from './find.ts';
import { isScoped } from './scope.ts';

export const ROOT_ORGANIZATION = '$ROOT_ORG$';

export type Defaults = ReadonlyMap<Field, Scalar | Unreadable>;

export async function loadDefaults(tx: Tx, model: Model): Promise<Defaults> {
  const defaults = new Map<Field, Scalar | Unreadable>();
  for (const field of model.columns) {
    if (field.defaultText === undefined) continue;
    const text = field.defaultText.trim();
    defaults.set(field, field.target ? await defaultTarget(tx, field, text) : readText(field, text, tx.tenant));
  }
  if (model.organizationField && isScoped(tx.actor, model))
    defaults.set(model.organizationField, tx.actor.organization?.id ?? null);
  return defaults;
}

async function defaultTarget(tx: Tx, field: Field, label: string): Promise<Scalar | Unreadable> {
  if (label === ROOT_ORGANIZATION && field.target === 'Organization') return tx.tenant.rootOrganization;
  const target = targetOf(tx.catalog, field);
  const value = readText(target.labelField, label, tx.tenant);
  const [rows = []] =
    value instanceof Unreadable
      ? []
      : await matchRows(tx, target, { by: [target.labelField], tuples: [[value]], limit: 2 });
  if (rows.length === 1 && rows[0]) return rows[0].id;
  if (!can(tx.actor, 'GET', target.name))
    return new Unreadable('invalid_default', `The default of ${field.label} cannot be used. Ask an administrator.`);
  return new Unreadable('invalid_default', `The default ${quoted(label)} does not name exactly one ${target.name}.`);
}
