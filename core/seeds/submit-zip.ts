import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Lend, lender } from '../db/session.ts';
import { discardFile, storeFile } from '../files/stored-files.ts';
import { storedSource } from '../imports/read/stored-source.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { findLayout } from './package-layout.ts';
import { listedTenants } from './seed-folder.ts';
import { demandSeedRight, submitPackage, tenantNames } from './submit-package.ts';
import { TENANT_LIST } from './tenant-list.ts';
import { listZipFiles, type ZippedFile } from './zip-files.ts';

const LARGEST_LIST_BYTES = 1024 ** 2;

/** A tenant list is read from disk. This one gets there under a name of ours, never the zip's. */
async function tenantsIn(list: ZippedFile | undefined): Promise<string[]> {
  if (!list || list.size > LARGEST_LIST_BYTES) return [];
  const folder = await mkdtemp(join(tmpdir(), 'millrace-'));
  try {
    await writeFile(join(folder, TENANT_LIST), list.open());
    return await listedTenants(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

export interface SeedZip {
  bytes: AsyncIterable<Uint8Array>;
  environment: string;
  quiet?: boolean;
}

/** Starts to load the actor's tenant from a zip. The zip is not kept, because it may hold passwords. */
export async function submitSeedZip(
  store: Store,
  actor: Actor,
  { bytes, environment, quiet }: SeedZip,
): Promise<number> {
  demandSeedRight(actor);
  const lend: Lend = lender(store.pool, actor.tenant);
  const zip = await storeFile(store, actor.tenant, bytes);
  try {
    const zipped = await listZipFiles(await storedSource(lend, zip.id), store.limits);
    const layout = await findLayout({
      paths: [...zipped.keys()],
      environment,
      tenant: actor.tenant.name,
      knownTenants: await tenantNames(store),
      readList: (path) => tenantsIn(zipped.get(path)),
    });
    const files = new Map(
      layout.files.entries().map(([path, inZip]) => [path, (zipped.get(inZip) as ZippedFile).open]),
    );
    return await submitPackage(store, actor, { ...layout, files, quiet, source: 'upload' });
  } finally {
    await lend((session) => discardFile(session, zip.id));
  }
}
