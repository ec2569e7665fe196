import { expect, test } from 'vitest';
import { afterCommit, transaction, withSavepoint } from '../../core/db/session.ts';
import { Client } from '../support/client.ts';
import { core, newTenant, server } from '../support/tenant.ts';

const admin = await newTenant();
const anyone = new Client(server.url);
const UUID = /^[\da-f-]{36}$/;
const idOf = async (path, headers?) =>
  (await anyone.request('GET', path, undefined, headers)).headers.get('X-Request-Id');

test('every answer has a request id of its own', async () => {
  const ids = await Promise.all(
    ['/healthz', '/', '/api/me', '/api/nothing', '/api/records/%'].map((path) => idOf(path)),
  );
  for (const id of ids) expect(id).toMatch(UUID);
  expect(new Set(ids).size).toBe(ids.length);
});

test("a caller's request id is kept only if it is sane", async () => {
  expect(await idOf('/api/me', { 'X-Request-Id': 'Root=1-5759e988:a_b.c' })).toBe('Root=1-5759e988:a_b.c');
  for (const given of ['', 'two words', '"quoted"', 'x'.repeat(129)])
    expect(await idOf('/api/me', { 'X-Request-Id': given })).toMatch(UUID);
});

test("the metrics are open, in Prometheus' format, and name no tenant or model", async () => {
  await admin.records('DomainClass');
  const { headers, body } = await anyone.request('GET', '/metrics');
  expect(headers.get('Content-Type')).toMatch(/^text\/plain;.*version=0\.0\.4/);
  expect(body).toContain('millrace_http_requests_total{method="GET",route="/api/records/:model",status="200"}');
  expect(body).not.toMatch(new RegExp(`DomainClass|${admin.tenant.name}`));
});

test('what was rolled back is neither logged nor counted', async () => {
  const { tenant } = admin;
  const heard = [];
  const failing = async (session) => {
    afterCommit(session, () => heard.push('undone'));
    throw new Error('no');
  };
  await expect(transaction(core.pool, tenant, failing)).rejects.toThrow('no');
  await transaction(core.pool, tenant, async (session) => {
    afterCommit(session, () => heard.push('kept'));
    await withSavepoint(session, () => failing(session)).catch(() => {});
    expect(heard).toEqual([]);
  });
  expect(heard).toEqual(['kept']);
});
