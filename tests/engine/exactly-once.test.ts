import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { runSteps, submitUnstarted } from './in-process.ts';

test('four workers on one import apply each row once', async () => {
  const admin = await newTenant(STOCK);
  const job = await submitUnstarted(
    admin,
    'Region',
    manyRows('name', 2000, (n) => `R${n}`),
  );
  await Promise.all([50, 70, 110, 130].map((batchRows) => runSteps(admin, job.id, batchRows)));
  expect(outcomes(await admin.ended(job))).toEqual({ created: 2000 });
  expect(await admin.sql('select count(*), count(distinct name) as names from "Region"')).toEqual([
    { count: 2000, names: 2000 },
  ]);
});

test('the sweep starts an import that Temporal does not know', async () => {
  const admin = await newTenant(STOCK);
  const job = await submitUnstarted(admin, 'Region', 'name\nNorth\n');
  await admin.sql(
    `update millrace.open_jobs set "checkedAt" = now() - interval '1 hour' where tenant = ${admin.tenant.id}`,
  );
  expect(outcomes(await admin.ended(job))).toEqual({ created: 1 });
});

test('four workers on one atomic import write it once', async () => {
  const tenant = await newTenant({ Tick: { number: 'INTEGER' } });
  const { id } = await submitUnstarted(tenant, 'Tick', manyRows('number', 300, String), { atomic: true });
  await Promise.all([1, 2, 3, 4].map(() => runSteps(tenant, id, 20)));
  expect([outcomes(await tenant.get(`/api/imports/${id}`)), await tenant.count('Tick')]).toEqual([
    { created: 300 },
    300,
  ]);
});
