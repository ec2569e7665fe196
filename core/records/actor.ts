import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import type { Model } from '../models/model.ts';
import { isAdminWritten } from './admin-written.ts';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** In whose name, and with which rights, something is done. */
export interface Actor {
  tenant: Tenant;
  /** Empty for Millrace itself. */
  userId: number | null;
  username: string;
  /** Has every right in the tenant. */
  admin: boolean;
  /** Entries such as `GET Customer`. */
  grants: ReadonlySet<string>;
  roles: readonly string[];
  /** The names of the user's groups. */
  groups: readonly string[];
  groupIds: readonly number[];
  organization: { id: number; name: string } | null;
  /** The ids of that organization and of those above it. */
  lineage: readonly number[];
  /** The organizations whose records the actor may see, in models that have an `organizationField`. Absent for all. */
  scope?: readonly number[];
}

const VERBS: Record<Method, string> = { GET: 'read', POST: 'create', PUT: 'change', DELETE: 'delete' };

export function systemActor(tenant: Tenant): Actor {
  const lineage = tenant.rootOrganization === null ? [] : [tenant.rootOrganization];
  return {
    tenant,
    userId: null,
    username: 'system',
    admin: true,
    grants: new Set(),
    roles: [],
    groups: [],
    groupIds: [],
    organization: null,
    lineage,
  };
}

/** The same name with the whole tenant's rights, as hooks have them. */
export function withEveryRight(actor: Actor): Actor {
  return { ...actor, admin: true, scope: undefined };
}

export function can(actor: Actor, method: Method, model: string): boolean {
  return actor.admin || actor.grants.has(`${method} ${model}`);
}

export function denial(method: Method, model: string): string {
  const isGrantable = method === 'GET' || !isAdminWritten(model);
  const advice = isGrantable
    ? `Ask an administrator for ${method} on /${model}.`
    : 'Only administrators write them, whatever a RequestMap says.';
  return `You may not ${VERBS[method]} ${model} records. ${advice}`;
}

export function demand(actor: Actor, method: Method, model: string): void {
  if (!can(actor, method, model)) throw new Refusal('forbidden', 'forbidden', denial(method, model));
}

/** Whoever has one may know the model's fields. */
export function hasAnyRight(actor: Actor, { name, readOnly }: Model): boolean {
  return (readOnly ? (['GET'] as const) : (['GET', 'POST', 'PUT', 'DELETE'] as const)).some((method) =>
    can(actor, method, name),
  );
}
