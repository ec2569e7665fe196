import { Announcements } from './db/announcements.ts';
import { createPool } from './db/pool.ts';
import { Egress } from './egress/egress.ts';
import { FEATURES } from './features.ts';
import type { Limits } from './limits.ts';
import { Catalogs } from './models/catalog.ts';
import type { Store } from './records/context.ts';
import { RightOfWay } from './right-of-way.ts';
import { Sandbox } from './sandbox/sandbox.ts';
import { settingsFrom } from './settings.ts';

/** One process's hold on the product: the database, with every feature's models plugged in. */
export interface Core extends Store {
  announcements: Announcements;
  close(): Promise<void>;
}

export function createCore(databaseUrl: string, limits: Limits, settings = settingsFrom({})): Core {
  const egress = new Egress(settings.egressAllow);
  const pool = createPool(databaseUrl, limits.connections);
  const announcements = new Announcements(pool);
  const sandbox = new Sandbox(limits);
  return {
    pool,
    limits,
    announcements,
    settings,
    egress,
    sandbox,
    rightOfWay: new RightOfWay(),
    catalogs: new Catalogs(FEATURES.flatMap(({ models = [] }) => models)),
    features: FEATURES,
    async close() {
      sandbox.close();
      egress.close();
      await announcements.close();
      await pool.end();
    },
  };
}
