import type { Selectable } from 'kysely';
import type { Session } from '../db/session.ts';
import type { Tables, Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';

/** One CSV file of a package, in the order of loading. */
export interface SeedResult {
  path: string;
  /** Absent until its turn has come. For an unchanged file, the import that loaded it earlier. */
  import?: number;
  unchanged?: boolean;
}

/** A copy of a tenant's seeds in PostgreSQL, from which any worker can load them. */
export interface SeedPackage extends Selectable<Tables['_packages']> {
  results: SeedResult[];
  warnings: string[];
}

export function packageTopic(tenant: Tenant, id: number): string {
  return `seeds/${tenant.id}/${id}`;
}

export async function loadPackage({ db }: Session, id: number): Promise<SeedPackage> {
  const seeds = await db.selectFrom('_packages').selectAll().where('id', '=', id).executeTakeFirst();
  if (!seeds) throw new Refusal('missing', 'package_not_found', `There is no seed package ${id}.`);
  return seeds as SeedPackage;
}
