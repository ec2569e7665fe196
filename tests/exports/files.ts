import { expect } from 'vitest';
import { outcomes } from '../support/client.ts';

export function address(model, query = {}, route = 'export') {
  const texts = Object.entries(query).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  return `/api/records/${model}/${route}?${new URLSearchParams(texts)}`;
}

export async function exported(client, model, query, route) {
  const { status, body, bytes } = await client.request('GET', address(model, query, route));
  expect(status, body.detail).toBe(200);
  return bytes;
}

export async function linesOf(client, model, query, route) {
  return (await exported(client, model, query, route)).toString().slice(1).split('\r\n').slice(0, -1);
}

/** Imports the client's own export, and expects that to change nothing. */
export async function expectRoundTrip(client, model, query = {}) {
  const before = await client.records(model);
  const job = await client.load(model, await exported(client, model, query));
  const rows = [...(await client.rows(job)), ...(await client.rows(job, 'warning'))];
  expect({ model, error: job.error, rows, warnings: job.warnings }).toEqual({
    model,
    error: null,
    rows: [],
    warnings: [],
  });
  expect(await client.records(model)).toEqual(before);
  expect(outcomes(job)).toEqual(before.length > 0 ? { unchanged: before.length } : {});
}
