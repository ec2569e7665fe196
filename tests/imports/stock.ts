import { setScene } from '../engine/in-process.ts';
import { STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';

/** A tenant with items and regions. Two regions share the name Twin. */
export async function stockTenant(options) {
  const admin = await newTenant(STOCK, options);
  await setScene(admin, 'Region', 'name,code\nNorth,N\nSouth,S\n"East, far",E\nTwin,T1\nTwin,T2\n');
  return admin;
}

export async function item(client, sku) {
  return (await client.by('Item', 'sku'))[sku];
}

/** Each problem as `row outcome column code`. */
export async function problems(client, job, outcome) {
  return (await client.rows(job, outcome)).flatMap((row) =>
    row.problems.map(({ column, code }) => [row.row, row.outcome, column, code].filter(Boolean).join(' ')),
  );
}

export function failedCsv(client, { id }) {
  return client.get(`/api/imports/${id}/failed.csv`);
}

/** The status and code of an answer that is expected to be a refusal. */
export async function refusal(client, ...request) {
  const { status, body } = await client.request(...request);
  return `${status} ${body.code}`;
}
