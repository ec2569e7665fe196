import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureTenant, type TenantSpec } from '../../core/access/tenants.ts';
import { withConnection } from '../../core/db/session.ts';
import { listTenants } from '../../core/db/tenants.ts';
import { submitSeedFolder } from '../../core/seeds/submit-package.ts';
import { readTenantList, TENANT_LIST } from '../../core/seeds/tenant-list.ts';
import { awaitPackage } from '../../core/seeds/watch-package.ts';
import { CommandError } from '../command-error.ts';
import type { Backends } from './backends.ts';
import { printSeedReport } from './seed-report.ts';

const DEFAULT_SEEDS = 'seeds';

export interface Seeds {
  folder: string;
  environment: string;
  tenants: TenantSpec[];
}

export async function readSeeds(folder: string, environment: string): Promise<Seeds> {
  const list = join(folder, environment, TENANT_LIST);
  if (!existsSync(list))
    throw new CommandError(`There is no ${list} to list the tenants. Check the seed folder and --env.`);
  return { folder, environment, tenants: await readTenantList(list) };
}

/** `./seeds` counts without being named, unless the database was filled from elsewhere. */
export async function seedsAtHand({ core }: Backends, environment: string): Promise<Seeds | undefined> {
  if (!existsSync(join(DEFAULT_SEEDS, environment, TENANT_LIST))) return undefined;
  const seeds = await readSeeds(DEFAULT_SEEDS, environment);
  const existing = await withConnection(core.pool, listTenants);
  const isOurs = existing.some(({ name }) => seeds.tenants.some((tenant) => tenant.name === name));
  return existing.length === 0 || isOurs ? seeds : undefined;
}

type Print = (line: string) => void;

/** The password is printed before anything else can go wrong, because it cannot be had later. */
export async function provideTenant({ core }: Backends, spec: TenantSpec, print: Print) {
  const { tenant, generatedPassword } = await ensureTenant(core, spec, process.env.MILLRACE_ADMIN_PASSWORD);
  if (generatedPassword)
    print(`New tenant ${tenant.name}. Log in as admin with the password ${generatedPassword} (shown only now).`);
  return tenant;
}

/** Creates the listed tenants and imports their files. Returns whether every row is in. */
export async function loadSeeds(backends: Backends, seeds: Seeds, print: Print, signal: AbortSignal): Promise<boolean> {
  const { core, jobs } = backends;
  let isComplete = true;
  for (const spec of seeds.tenants) {
    const tenant = await provideTenant(backends, spec, print);
    const id = await submitSeedFolder(core, tenant, seeds.folder, seeds.environment);
    print(`Seeds for ${tenant.name} from ${join(seeds.folder, seeds.environment, tenant.name)}:`);
    await jobs.deliver();
    const report = await awaitPackage(core, tenant, id, signal);
    if (!report.finishedAt) throw signal.reason;
    printSeedReport(report, print);
    isComplete &&= report.status === 'SUCCESS';
  }
  return isComplete;
}
