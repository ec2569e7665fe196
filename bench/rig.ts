import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, rmSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import { addHook } from '../tests/hooks/hooks.ts';
import { Client, outcomes } from '../tests/support/client.ts';
import { manyRows } from '../tests/support/models.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole } from '../tests/support/process.ts';
import {
  COMPUTING_HOOK,
  CUSTOMER,
  CUSTOMERS,
  csvLine,
  customerCode,
  HEADER,
  order,
  orderModel,
  writeLines,
} from './orders.ts';

/** A real server with its default settings, and customers. */
export async function startRig() {
  const folder = scratchFolder();
  const server = await startRole('serve', join(folder, 'data'), { env: { MILLRACE_EGRESS_ALLOW: '127.0.0.1' } });
  const admin = await Client.logIn(server.url, { username: 'admin', password: ADMIN_PASSWORD });
  const sql = await new pg.Client({
    connectionString: server.databaseUrl,
    options: '-c search_path=tenant_default',
  }).connect();
  await admin.define({ Customer: CUSTOMER });
  await admin.mustLoad(
    'Customer',
    manyRows('code,name,discount', CUSTOMERS, (n) => `${customerCode(n)},Customer ${n},${n % 2}`),
  );
  await sql.query('vacuum analyze "Customer"');
  let made = 0;

  return {
    server,
    admin,
    sql,
    file: (rows, line = (n) => csvLine(order(n)), header = HEADER) =>
      writeLines(join(folder, `${++made}.csv`), header, rows, line),

    async newModel({ hook = COMPUTING_HOOK, ...options } = {}) {
      const model = `Order${++made}`;
      await admin.define({ [model]: orderModel(options) });
      await addHook(admin, model, 'BEFORE_CREATE', hook);
      return model;
    },

    /** Seconds. No run pays for the checkpoint or the vacuum that the one before has left due. */
    async timed(work, tables = []) {
      for (const table of tables) await sql.query(`vacuum analyze "${table}"`);
      await sql.query('checkpoint');
      const start = performance.now();
      await work();
      return (performance.now() - start) / 1000;
    },

    /** From the first byte to the final status. It throws unless the counts are as expected. */
    async load(model, path, expected) {
      const headers = { Authorization: `Bearer ${admin.token}`, 'Content-Length': statSync(path).size };
      const upload = request(`${server.url}/api/imports?model=${model}`, { method: 'POST', headers });
      createReadStream(path, { highWaterMark: 1 << 20 }).pipe(upload);
      const job = await admin.ended(await json((await once(upload, 'response'))[0]));
      assert.deepEqual(outcomes(job), expected, job.error ?? undefined);
      return job;
    },

    async stop() {
      await sql.end();
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
