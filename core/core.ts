import { ACCESS_BEHAVIOURS, ACCESS_MODELS } from './access/access-models.ts';
import { Announcements } from './db/announcements.ts';
import { createPool } from './db/pool.ts';
import { IMPORT_RECORD } from './imports/import-model.ts';
import type { Limits } from './limits.ts';
import { Catalogs } from './models/catalog.ts';
import { META_MODELS } from './models/meta-models.ts';
import { MODEL_BEHAVIOURS } from './records/model-behaviours.ts';
import type { Store } from './records/tx.ts';

/** One process's hold on the product: the database, with every feature's models plugged in. */
export interface Core extends Store {
  announcements: Announcements;
  close(): Promise<void>;
}

export function createCore(databaseUrl: string, limits: Limits): Core {
  const pool = createPool(databaseUrl, limits.connections);
  const announcements = new Announcements(pool);
  return {
    pool,
    limits,
    announcements,
    catalogs: new Catalogs([...META_MODELS, ...ACCESS_MODELS, IMPORT_RECORD]),
    behaviours: { ...MODEL_BEHAVIOURS, ...ACCESS_BEHAVIOURS },
    async close() {
      await announcements.close();
      await pool.end();
    },
  };
}
