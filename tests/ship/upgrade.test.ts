import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ended, run } from '../actions/actions.ts';
import { query } from '../embedded/fixtures.ts';
import { change, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { ownDatabase } from '../notifications/servers.ts';
import { Client, outcomes } from '../support/client.ts';
import { scratchFolder, startRole } from '../support/process.ts';
import { read, submit } from '../wizards/wizards.ts';
import { DUMPS, viewOf } from './used-demo.ts';

const unpacked = (name) => gunzipSync(readFileSync(join(DUMPS, name))).toString();
const versions = readdirSync(DUMPS).flatMap((name) => /(.*)\.sql\.gz$/.exec(name)?.[1] ?? []);

/** A dump grows older than anything is kept by default. */
const KEEP_ALL = Object.fromEntries(
  ['UPLOAD', 'UNDO', 'EXEC_RECORD', 'MESSAGE'].map((what) => [`MILLRACE_${what}_DAYS`, '100000']),
);

describe.each(versions)('the database of %s', async (version) => {
  const { password, token, ids, view } = JSON.parse(unpacked(`${version}.json.gz`));
  const database = await ownDatabase();
  const dataDir = scratchFolder();
  let server: Awaited<ReturnType<typeof startRole>>;
  let admin: Client;

  beforeAll(async () => {
    await query(database.url, unpacked(`${version}.sql.gz`));
    const env = { DATABASE_URL: database.url, MILLRACE_EGRESS_ALLOW: '127.0.0.1', ...KEEP_ALL };
    server = await startRole('serve', dataDir, { cwd: dataDir, env });
    admin = await Client.logIn(server.url, { username: 'admin', password });
  });

  afterAll(async () => {
    const ending = await server?.stop();
    rmSync(dataDir, { recursive: true, force: true });
    expect(ending?.stderr).not.toContain('{"level":50');
  });

  test('shows its API token all that it showed then', async () => {
    expect(await viewOf(new Client(server.url, token))).toMatchObject(view);
    expect(await admin.count('Customer')).toBe(view.Customer.length);
  });

  test("has its attachment and its action's download", async () => {
    const { signedCopy } = await admin.get('/api/records/Contract/1');
    expect(await admin.get(`/api/files/${signedCopy.id}`)).toBe('Signed in Zürich');
    const { download } = await ended(admin, { id: ids.report });
    expect(await admin.get(download.url)).toContain('SO-1001');
  });

  test('sends its pending webhook', async () => {
    const receiver = await startReceiver();
    onTestFinished(receiver.stop);
    const integration = { id: ids.integration };
    await change(admin, integration, { active: true, url: receiver.url });
    expect(await drained(admin, integration)).toMatchObject({ delivered: 2 });
    expect(receiver.requests.map(({ json }) => json.data.note)).toEqual(['Pending']);
    await change(admin, integration, { active: false });
  });

  test('retries its open row', async () => {
    const retry = await admin.retry({ id: ids.retried }, [{ row: 5, values: { freight: '0' } }]);
    expect(outcomes(retry)).toEqual({ created: 1 });
    expect((await admin.by('Order', 'number'))['SO-1011']).toMatchObject({ freight: '0.00' });
  });

  test('undoes an import', async () => {
    expect((await admin.undo({ id: ids.undoable })).status).toBe('SUCCESS');
    const products = await admin.by('Product', 'sku');
    expect([products['ESP-1000'].price, products['NEW-1']]).toEqual(['21.50', undefined]);
  });

  test('goes on with its paused import', async () => {
    await admin.post(`/api/imports/${ids.paused}/resume`);
    expect(outcomes(await admin.ended({ id: ids.paused }))).toEqual({ created: 30 });
    expect(await admin.count('Customer')).toBe(view.Customer.length + 20);
  });

  test('goes on with its wizard run', async () => {
    const contract = await read(admin, { id: ids.wizardRun });
    const confirm = await submit(admin, contract, { startDate: '2025-05-01', discount: 4 });
    expect((await submit(admin, confirm, {})).status).toBe('COMPLETED');
    expect((await admin.records('Contract')).at(-1).customer.label).toBe('Patient Beans');
  });

  test('runs its hooks and actions', async () => {
    await admin.mustLoad('OrderLine', 'order.number,product.sku,quantity\nSO-1008,PAP-0500,3\n');
    expect((await admin.records('OrderLine')).at(-1).amount).toBe('34.20');
    const report = await run(admin, { name: 'Sales report' }, { parameters: { since: '2025-03-01' } });
    expect(report.status).toBe('SUCCESS');
  });
});
