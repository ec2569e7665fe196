import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';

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
}

const VERBS: Record<Method, string> = { GET: 'read', POST: 'create', PUT: 'change', DELETE: 'delete' };

export function systemActor(tenant: Tenant): Actor {
  return { tenant, userId: null, username: 'system', admin: true, grants: new Set() };
}

export function can(actor: Actor, method: Method, model: string): boolean {
  return actor.admin || actor.grants.has(`${method} ${model}`);
}

export function denial(method: Method, model: string): string {
  return `You may not ${VERBS[method]} ${model} records. Ask an administrator for ${method} on /${model}.`;
}

export function demand(actor: Actor, method: Method, model: string): void {
  if (!can(actor, method, model)) throw new Refusal('forbidden', 'forbidden', denial(method, model));
}
