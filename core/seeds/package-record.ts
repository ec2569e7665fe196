import type { Selectable } from 'kysely';
import type { Tables } from '../db/tables.ts';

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
