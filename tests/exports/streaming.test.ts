import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { addDynamicField } from '../dynamic-fields/fields.ts';
import { core, newTenant } from '../support/tenant.ts';
import { address } from './files.ts';

const ROWS = 3000;
const admin = await newTenant({
  Tag: { name: 'STRING' },
  Page: { body: 'STRING', tags: { type: 'DOMAIN_OBJECT_LIST', to: 'Tag' } },
  Line: { name: 'STRING', tag: { type: 'DOMAIN_OBJECT', to: 'Code' } },
  Code: { number: { type: 'INTEGER', unique: true, nullable: false } },
});
// More than the sockets between the server and a client can hold.
await admin.sql(`insert into "Page" (body) select repeat('x', 8000) from generate_series(1, ${ROWS})`);
await admin.mustLoad('Code', 'number\n1\n');
await admin.mustLoad('Line', 'name,tag\nfirst,1\n');

/** A download that has begun, and that nobody reads yet. */
async function begin(model, query) {
  const request = get(admin.url + address(model, query), { headers: { Authorization: `Bearer ${admin.token}` } });
  return (await once(request, 'response'))[0];
}

/** Runs `work` while an export of Line stands still at its first reference. `sql` runs in the transaction that holds it up. */
async function whileHeldUp(work) {
  const client = await core.pool.connect();
  try {
    await client.query(`begin; set local search_path = ${admin.tenant.schema}; lock table "Code"`);
    const waiters = `select pid from pg_locks where relation = '"Code"'::regclass and not granted`;
    const waiting = (count) =>
      expect.poll(async () => (await client.query(waiters)).rowCount, { timeout: 30_000 }).toBe(count);
    return await work({ sql: (sql) => client.query(sql), waiters, waiting });
  } finally {
    await client.query('commit');
    client.release();
  }
}

test('a download that nobody reads holds up no change of its model, and is whole in the end', async () => {
  const download = await begin('Page');
  await addDynamicField(admin, 'Page', 'extra', 'STRING');
  await admin.sql('delete from "Page" where id % 2 = 0');
  const lines = (await text(download)).split('\r\n');
  expect([lines[0], lines.length]).toEqual(['id(*),body,tags.id', ROWS + 2]);
});

test('records and what they refer to are of one moment', async () => {
  const download = await whileHeldUp(async ({ sql, waiting }) => {
    const begun = await begin('Line');
    await waiting(1);
    await sql(`update "Code" set number = 2; update "Line" set name = 'second'`);
    return begun;
  });
  expect(await text(download)).toMatch(/,first,1\r\n$/);
});

test('an error after the first byte breaks the download', async () => {
  await whileHeldUp(async ({ sql, waiters, waiting }) => {
    const reading = expect(text(await begin('Line'))).rejects.toThrow('aborted');
    await waiting(1);
    await sql(`select pg_terminate_backend(pid) from (${waiters}) w`);
    await reading;
  });
});

test('exports take turns at a share of the connections, and those that hang up give their turn back', async () => {
  await whileHeldUp(async ({ waiting }) => {
    const leaving = new AbortController();
    const headers = { Authorization: `Bearer ${admin.token}` };
    const start = () => fetch(admin.url + address('Line'), { headers, signal: leaving.signal });
    const { promise: refused, resolve } = Promise.withResolvers();
    const downloads = Array.from({ length: 17 }, () =>
      start().then(
        (response) => (response.status === 429 ? resolve(response.json()) : response),
        () => {},
      ),
    );
    expect((await refused).code).toBe('too_many_exports');
    await waiting(core.limits.connections / 4);
    expect(await admin.count('Tag')).toBe(0);
    leaving.abort();
    await Promise.all(downloads);
  });
  const statuses = async () => {
    const answers = await Promise.all(Array.from({ length: 16 }, () => admin.request('GET', address('Line'))));
    return new Set(answers.map(({ status }) => status));
  };
  await expect.poll(statuses, { timeout: 30_000 }).toEqual(new Set([200]));
});
